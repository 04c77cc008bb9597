with published as not materialized (
    select * from {{ source('raw', 'wpp') }}
),

-- The sex ratio at birth is boys per 100 girls.
births_by_sex as (
    select
        births.* replace (
            sexes.sex as sex,
            births.value * if(sexes.sex = 'male', ratios.value, 100) / (100 + ratios.value) as value
        )
    from published as births
    inner join published as ratios
        on (births.file_id, births.area, births.year) = (ratios.file_id, ratios.area, ratios.year)
    cross join (values ('female'), ('male')) as sexes (sex)
    where births.series = 'births' and ratios.series = 'srb'
),

cells as (
    select * from published
    where series != 'srb'
    union all
    select * from births_by_sex
)

select
    file_id,
    'wpp' as source,
    area as geo,
    year,
    case series
        when 'population_1_january' then 'population'
        when 'population_1_july' then 'population_midyear'
        when 'mx' then 'asmr'
        else series
    end as measure,
    sex,
    {{ staging_age_columns("'completed'") }},
    'all' as nationality,
    'current' as territory,
    cast(null as varchar) as flag,
    -- Counts are in thousands, to three decimals, and fertility rates per thousand women.
    case series
        when 'mx' then value
        when 'asfr' then value / 1000
        else round(value * 1000, 3)
    end as value
from cells
