-- depends_on: {{ ref('pension_age_link') }}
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
            lambda expectancy: struct_pack(is_dutch, target_age := case
                when is_dutch then 67 + 2 / 3 * (expectancy - 20.64)
                else start_age + 2 / 3 * (expectancy - e65[1])
            end)
        ) as target_ages
    from expectancies
),

paths as (
    select
        run,
        policy,
        trajectory,
        start_year,
        internal.pension_age_link(struct_pack(age := start_age), target_ages) as ages
    from targets
),

-- DuckDB takes these for one row. It would else hold all cells in memory to join them to the ages.
steps as (
    select unnest(list(step)) as step from {{ ref('forecast_steps') }}
)

select
    paths.run,
    paths.policy,
    paths.trajectory,
    paths.start_year + steps.step as year,
    least(paths.ages[steps.step + 1]['age'], {{ pension_ages().latest }}) as retirement_age
from paths
cross join steps
where steps.step < len(paths.ages)
