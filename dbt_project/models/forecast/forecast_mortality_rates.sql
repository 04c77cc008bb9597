{{ config(post_hook="{{ forecast_describe_summary('deaths per person-year') }}") }}

select
    runs.run,
    runs.geo,
    rates.year,
    rates.sex,
    rates.age,
    {{ forecast_summary_each('rates.%s') }}
from {{ source('sim', 'rate_quantiles') }} as rates
inner join {{ ref('runs') }} as runs on rates.run = runs.run
where rates.measure = 'asmr'
