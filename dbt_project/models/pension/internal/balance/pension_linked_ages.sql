with starts as (
    select
        run,
        policy,
        retirement_link,
        year as start_year,
        scheduled_age as start_age
    from {{ ref('pension_years') }}
    where retirement_link != 'none' and year = link_from_year - 1
),

expectancies as (
    select
        indicators.run,
        starts.policy,
        indicators.trajectory,
        any_value(starts.retirement_link) = 'dutch' as is_dutch,
        any_value(starts.start_year) as start_year,
        any_value(starts.start_age) as start_age,
        list(
            (indicators.e65_female::double + indicators.e65_male) / 2 order by indicators.year
        ) as e65
    from {{ source('sim', 'indicators') }} as indicators
    inner join starts on indicators.run = starts.run and indicators.year >= starts.start_year
    where indicators.e65_female is not null
    group by indicators.run, starts.policy, indicators.trajectory
),

-- The last year has no life expectancy of its own, and repeats that of the year before.
targets as (
    select
        *,
        list_transform(
            list_append(e65[2:], e65[-1]),
            lambda expectancy: [case
                when is_dutch then 67 + 2 / 3 * (expectancy - 20.64)
                else start_age + 2 / 3 * (expectancy - e65[1])
            end]
        ) as target_ages
    from expectancies
),

-- No age falls. The Dutch one rises by three months once its target is that far ahead (art. 7a
-- AOW), give or take the precision of a stored life expectancy.
paths as (
    select
        run,
        policy,
        trajectory,
        start_year,
        list_reduce(  -- noqa: PRS
            list_prepend([start_age], target_ages),
            lambda ages, target: list_append(ages, case
                when not is_dutch then greatest(ages[-1], target[1])
                when target[1] - ages[-1] >= 0.25 - 1e-5 then ages[-1] + 0.25
                else ages[-1]
            end)
        ) as ages
    from targets
)

select
    paths.run,
    paths.policy,
    paths.trajectory,
    paths.start_year + steps.step as year,
    least(paths.ages[steps.step + 1], {{ pension_ages().latest }}) as retirement_age
from paths
cross join {{ ref('forecast_steps') }} as steps
where steps.step < len(paths.ages)
