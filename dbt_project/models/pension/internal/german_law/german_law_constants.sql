{{ config(materialized='draft_table') }}

{% set years = ['accounts_year', 'pegged_until'] %}
{% set amounts = [
    'contributions', 'subsidies', 'income', 'pensions', 'pensioners_health', 'outlay', 'reserve',
    'general_subsidy', 'additional_subsidy', 'top_up_subsidy', 'premium_rate',
    'value_before', 'value_in_accounts_year', 'value_after', 'pegged_level',
    'private_provision', 'sustainability_weight', 'lowest_reserve', 'highest_reserve',
    'wage_growth', 'other_contributions', 'pensioners_contributions',
] %}

select
    {% for name in years + amounts %}
        any_value(value) filter (where parameter = '{{ name }}')::{{
            'integer' if name in years else 'double'
        }} as {{ name }},
    {% endfor %}
    (
        select min(valid_from) from {{ ref('statutory_premium_rates') }}
        where geo = 'DEU'
    ) as first_rate_year
from {{ ref('german_law_parameters') }}
