{{ config(post_hook="{{ forecast_describe_summary('scale of the index') }}") }}

select
    run,
    geo,
    component,
    series,
    year,
    {{ forecast_summary('value') }}
from {{ ref('index_trajectories') }}
group by run, geo, component, series, year
order by run, component, series, year
