{{ config(materialized='ephemeral') }}

with by_sex as (
    select geo, year, 'median_age_' || sex as indicator, age, persons
    from {{ changed_areas_of(ref('population')) }}
    union all
    select geo, year, 'median_age' as indicator, age, sum(persons) as persons
    from {{ changed_areas_of(ref('population')) }}
    group by all
),

cumulated as (
    select
        *,
        sum(persons) over (partition by geo, year, indicator order by age) as up_to_age,
        sum(persons) over (partition by geo, year, indicator) / 2 as half
    from by_sex
),

-- Birthdays are taken as even within the year of age that holds the middle person.
medians as (
    select
        geo,
        year,
        indicator,
        arg_min(age + 1 - (up_to_age - half) / persons, age) as value
    from cumulated
    where up_to_age >= half
    group by geo, year, indicator
),

age_groups as (
    select
        geo,
        year,
        sum(persons) filter (where age < 20) as population_0_19,
        sum(persons) filter (where age between 20 and 64) as population_20_64,
        sum(persons) filter (where age >= 65) as population_65_plus,
        population_65_plus / nullif(population_20_64, 0) as old_age_ratio
    from {{ changed_areas_of(ref('population')) }}
    group by geo, year
)

select geo, year, indicator, value from medians
union all
select geo, year, indicator, value from age_groups
unpivot (
    value for indicator in (population_0_19, population_20_64, population_65_plus, old_age_ratio)
)
