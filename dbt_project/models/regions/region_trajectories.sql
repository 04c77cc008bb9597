with grouped as (
    select
        run,
        geo,
        trajectory,
        year,
        population,
        births::double as births,
        deaths::double as deaths,
        births::double - deaths as natural_change,
        net_migrants::double as net_migrants,
        net_internal_migrants::double as net_internal_migrants,
        {{ region_age_sum(0, 19) }} as population_0_19,
        {{ region_age_sum(20, 64) }} as population_20_64,
        {{ region_age_sum(65) }} as population_65_plus,
        {{ region_age_sum(67) }} as population_67_plus,
        case when female_80 is not null then {{ region_age_sum(80) }} end as population_80_plus
    from {{ source('regions', 'region_paths') }}
)

select
    *,
    population_65_plus / nullif(population_20_64, 0) as old_age_ratio
from grouped
