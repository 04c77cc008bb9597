{{ config(post_hook="{{ forecast_describe_summary('net migrants per year') }}") }}

select
    run,
    geo,
    nationality,
    year,
    {{ forecast_summary('net_migrants') }}
from {{ ref('nationality_trajectories') }}
group by run, geo, nationality, year
order by run, nationality, year
