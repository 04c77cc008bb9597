{% set names = [
    'contributions', 'subsidies', 'income', 'pensions', 'pensioners_health', 'outlay', 'reserve',
    'wage_growth', 'other_contributions', 'pensioners_contributions',
] %}

with basis as (
    select
        {% for name in names %}
            any_value(value::double) filter (where item = '{{ name }}') as {{ name }},
        {% endfor %}
        max(year) as accounts_year
    from {{ ref('german_law_basis') }}
),

limits as (
    select
        max(year) filter (where pegged_level is not null) as pegged_until,
        max(year) filter (where pension_value is not null) as enacted_until
    from {{ ref('german_law_in_force') }}
)

select
    basis.*,
    limits.*,
    law.general_subsidy,
    law.additional_subsidy,
    law.top_up_subsidy,
    law.premium_rate,
    law.pegged_level,
    year_before.pension_value as value_before,
    law.pension_value as value_in_accounts_year,
    year_after.pension_value as value_after,
    (
        select min(rates.valid_from) from {{ ref('statutory_premium_rates') }} as rates
        where rates.geo = 'DEU'
    ) as first_rate_year
from basis
cross join limits
inner join {{ ref('german_law_in_force') }} as law on basis.accounts_year = law.year
inner join {{ ref('german_law_in_force') }} as year_before on law.year - 1 = year_before.year
inner join {{ ref('german_law_in_force') }} as year_after on law.year + 1 = year_after.year
