{{ config(post_hook="{{ forecast_describe_summary('fraction of outlay') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('subsidy_share') }}
from {{ ref('pension_trajectories') }}
where subsidy_share is not null
group by run, geo, policy, year
order by run, policy, year
