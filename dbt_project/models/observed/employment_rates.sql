-- In an open group, work is taken to halve every four years of age; the group's mean is kept.
with weighted as (
    select
        groups.*,
        standard.age,
        coalesce(exposures.exposure + 1e-9, standard.alive) as alive,
        if(groups.is_open, pow(0.5, (standard.age - groups.age_from) / 4), 1) as shape
    from {{ ref('int_employment_groups') }} as groups
    inner join {{ ref('int_standard_ages') }} as standard
        on standard.age between groups.age_from and groups.age_to
    left join {{ ref('int_exposures') }} as exposures using (slice_id, age)
),

single_ages as (
    select
        *,
        if(
            is_open,
            round(rate * shape * sum(alive) over cell / sum(alive * shape) over cell, 10),
            rate
        ) as employment_rate
    from weighted
    window cell as (partition by geo, year, sex, age_from)
),

every_cell as (
    select distinct
        groups.geo,
        groups.year,
        groups.sex,
        groups.source,
        every_age.age
    from {{ ref('int_employment_groups') }} as groups
    cross join {{ observed_age_range() }} as every_age
)

select
    geo,
    year::integer as year,
    sex,
    age,
    least(coalesce(single_ages.employment_rate, 0), 1) as employment_rate,
    every_cell.source
from every_cell
left join single_ages using (geo, year, sex, age)
order by geo, year, sex, age
