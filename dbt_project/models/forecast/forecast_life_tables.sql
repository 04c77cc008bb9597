{{ config(post_hook="{{ forecast_describe_summary('qx and lx as fractions, ex in years') }}") }}

select
    runs.run,
    runs.geo,
    rates.year,
    rates.sex,
    rates.age,
    rates.measure,
    {{ forecast_summary_each('rates.%s') }}
from {{ source('sim', 'rate_quantiles') }} as rates
inner join {{ ref('runs') }} as runs on rates.run = runs.run
where rates.measure in ('qx', 'lx', 'ex')
