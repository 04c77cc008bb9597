with chosen as (
    select trajectory
    from {{ ref('outcome') }}(run_name, given_name, policy_name := policy_name)
    where
        year = given_year
        and coalesce(value >= given_from, true)
        and coalesce(value < given_below, true)
)

select
    year,
    count(*) as trajectories,
    {{ forecast_summary('value') }}
from {{ ref('outcome') }}(run_name, outcome_name, policy_name := policy_name)
where trajectory in (select chosen.trajectory from chosen)
group by year
order by year
