{{ config(post_hook="{{ forecast_describe_summary('fraction of the base level') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('benefit_level') }},
    count(*) as trajectories
from {{ ref('pension_trajectories') }}
group by run, geo, policy, year
order by run, policy, year
