{{ config(post_hook="{{ forecast_describe_summary('fraction of net pay') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('level_before_tax') }},
    count(*) as trajectories
from {{ ref('german_law_years') }}
group by run, geo, policy, year
order by run, policy, year
