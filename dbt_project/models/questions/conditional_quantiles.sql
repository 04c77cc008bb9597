with given as (
    select
        trajectory,
        value,
        min(value) over () as lowest,
        max(value) over () as highest
    from {{ ref('outcome') }}(run_name, given_name, policy_name := policy_name)
    where year = given_year
),

refusal as (
    select
        format(
            'The run has no {} in {}. Flows and rates end a year before the population does.',
            given_name, coalesce(given_year::varchar, 'NULL')
        ) as reason
    where not exists (select 1 from given)
),

chosen as (
    select trajectory
    from given
    where case
        when
            {{ pension_is_in_unit('given_from', 'lowest', 'highest') }}
            and {{ pension_is_in_unit('given_below', 'lowest', 'highest') }}
            then coalesce(value >= given_from, true) and coalesce(value < given_below, true)
    end
)

select
    year,
    count(*) as trajectories,
    {{ forecast_summary('value') }}
from {{ ref('outcome') }}(run_name, outcome_name, policy_name := policy_name)
where trajectory in (select chosen.trajectory from chosen)
group by year
union all
{{ refusal_rows(['year', 'trajectories', 'mean'] + forecast_probabilities() | list) }}
order by year
