{{ config(post_hook="{{ forecast_describe_summary('unit of the pensions') }}") }}

select
    portfolio,
    run,
    year,
    {{ forecast_summary('cash_flow') }}
from {{ ref('cash_flow_trajectories') }}
group by portfolio, run, year
order by portfolio, run, year
