{{ config(post_hook="{{ forecast_describe_summary('fraction of wages') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('premium_rate') }},
    count(*) as trajectories
from {{ ref('pension_trajectories') }}
group by run, geo, policy, year
order by run, policy, year
