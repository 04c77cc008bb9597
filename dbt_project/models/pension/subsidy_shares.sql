{{ config(post_hook="{{ forecast_describe_summary('fraction of outlay') }}") }}

select
    run,
    geo,
    policy,
    year,
    {{ forecast_summary('subsidy_share') }},
    count(*) as trajectories
from {{ ref('pension_results') }}
where outlay_index is not null
group by run, geo, policy, year
order by run, policy, year
