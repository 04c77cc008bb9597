with stated as (
    select * from {{ ref('stg_projections') }}
    where age_kind = 'all'
),

cumulated as (
    select
        *,
        sum(value) over (partition by geo, projection, year, sex order by age_from) as up_to_age,
        sum(value) over (partition by geo, projection, year, sex) / 2 as half
    from {{ ref('int_projected_ages') }}
),

-- An indicator is derived only where no age group straddles its bounds.
age_groups as (
    select
        geo,
        projection,
        year,
        sum(value) as population,
        if(bool_or(age_from = 20), sum(value) filter (where age_from < 20), null)
            as population_0_19,
        if(bool_or(age_from = 65), sum(value) filter (where age_from >= 65), null)
            as population_65_plus,
        population - population_0_19 - population_65_plus as population_20_64,
        population_65_plus / nullif(population_20_64, 0) as old_age_ratio
    from cumulated
    where sex = 'all'
    group by geo, projection, year
),

offers as (
    select
        geo,
        projection,
        year,
        indicator,
        value,
        1 as preference
    from stated
    where sex = 'all'
    union all by name
    select
        geo,
        projection,
        year,
        indicator,
        sum(value) as value,
        2 as preference
    from stated
    where sex != 'all' and indicator = 'population'
    group by geo, projection, year, indicator
    having count(*) = 2
    union all by name
    select
        geo,
        projection,
        year,
        'population_' || sex as indicator,
        value,
        1 as preference
    from stated
    where sex != 'all' and indicator = 'population'
    union all by name
    select
        *,
        3 as preference
    from age_groups
    unpivot (value for indicator in (
        population, population_0_19, population_20_64, population_65_plus, old_age_ratio
    ))
    union all by name
    select
        geo,
        projection,
        year,
        concat_ws('_', 'median_age', nullif(sex, 'all')) as indicator,
        age_to + 1 - (age_to + 1 - age_from) * (up_to_age - half) / cumulated.value as value,
        3 as preference
    from cumulated
    where up_to_age >= half and up_to_age - cumulated.value < half and age_to - age_from < 5
)

select
    geo,
    projection,
    year::integer as year,
    indicator,
    arg_min(value, preference) as value
from offers
group by geo, projection, year, indicator
order by geo, projection, indicator, year
