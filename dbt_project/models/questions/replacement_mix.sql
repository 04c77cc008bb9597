with mixes as (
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
order by cohort
