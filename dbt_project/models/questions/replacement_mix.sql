with refusal as (
    select
        case
            when run_name is null or run_name not in (select run from {{ ref('runs') }})
                then format('There is no run {}. See the view runs.', coalesce(run_name, 'NULL'))
            when
                run_name in (
                    select run from {{ ref('runs') }}
                    where not has_economy
                )
                then 'A funded pension needs a run with an economy, such as one of muns-2015.'
            when
                not exists (
                    select 1 from {{ ref('run_policies') }}
                    where run = run_name and policy = policy_name
                )
                then format(
                    'The run has no results for {}. See run_policies and policy_problems.',
                    coalesce(policy_name, 'NULL')
                )
        end as reason
),

mixes as (
    select
        cohort,
        career_saved,
        case
            when share between 0 and 1 then {{ pension_mix('share') }}
            else error('The funded share must lie between 0 and 1: for 20%, write 0.2.')
        end as rate
    from {{ ref('replacement_trajectories') }}
    where run = run_name and policy = policy_name
)

select
    cohort,
    career_saved,
    stddev_samp(rate) as standard_deviation,
    {{ forecast_summary('rate') }}
from mixes
group by cohort, career_saved
union all
{{ refusal_rows(
    ['cohort', 'career_saved', 'standard_deviation', 'mean'] + forecast_probabilities() | list
) }}
order by cohort
