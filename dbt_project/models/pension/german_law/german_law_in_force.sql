{% set parameters = [
    'pension_value', 'premium_rate', 'pegged_level', 'private_provision', 'sustainability_weight',
    'lowest_reserve', 'highest_reserve', 'general_subsidy', 'additional_subsidy', 'top_up_subsidy',
] %}

-- Pensions are adjusted on 1 July. No other parameter changes within a year.
select
    {% for name in parameters %}
        any_value(law.value::double) filter (where law.parameter = '{{ name }}') as {{ name }},
    {% endfor %}
    calendar.year
from {{ forecast_numbers(2000, 2400, 'year') }} as calendar
inner join {{ ref('german_law_parameters') }} as law
    on make_date(calendar.year, 7, 1) between law.valid_from and coalesce(law.valid_to, 'infinity')
group by calendar.year
