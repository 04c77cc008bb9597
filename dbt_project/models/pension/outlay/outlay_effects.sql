select
    run,
    geo,
    policy,
    year,
    avg(outlay_share) as outlay_share,
    avg(dependency_effect) as dependency_effect,
    avg(coverage_effect) as coverage_effect,
    avg(benefit_effect) as benefit_effect,
    avg(employment_effect) as employment_effect,
    avg(interaction_effect) as interaction_effect,
    count(*) as trajectories
from {{ ref('outlay_trajectories') }}
group by run, geo, policy, year
order by run, policy, year
