{% set names = forecast_additive_names() + ['old_age_ratio', 'tfr'] + forecast_expectancy_names() %}

with sums as (
    select
        year,
        unnest({{ names }}) as indicator,
        unnest([{{ names | join(', ') }}]) as value
    from {{ ref('sum_of_runs') }}(run_names)
)

select
    year,
    indicator,
    {{ forecast_summary('value') }}
from sums
where value is not null
group by year, indicator
order by indicator, year
