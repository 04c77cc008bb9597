{{ config(post_hook="{{ forecast_describe_summary('decimal years') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('retirement_age') }},
    count(*) as trajectories
from {{ ref('pension_trajectories') }}
group by run, geo, policy, year
order by run, policy, year
