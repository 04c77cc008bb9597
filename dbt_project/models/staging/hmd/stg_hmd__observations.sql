with published as not materialized (
    select * from {{ source('raw', 'hmd') }}
),

lexis_files as (
    select distinct file_id from published
    where cohort is not null
),

triangles as (
    select * from published
    where file_id in (select lexis_files.file_id from lexis_files)
),

-- The open age class has no cohort, and takes in those who reach its first age.
triangles_by_age_reached as (
    select
        * replace (
            case
                when cohort is null then age
                when year - cohort >= 110 then '110+'
                else cast(year - cohort as varchar)
            end as age
        ),
        'reached' as kind
    from triangles
    where series = 'deaths'
),

triangles_both_ways as (
    select
        *,
        'completed' as kind
    from triangles
    union all
    select * from triangles_by_age_reached
),

cells as (
    select
        * exclude (cohort),
        'completed' as kind
    from published
    where file_id not in (select lexis_files.file_id from lexis_files)
    union all by name
    select
        * exclude (cohort, value),
        sum(value) as value
    from triangles_both_ways
    group by all
)

select
    file_id,
    'hmd' as source,
    area as geo,
    year,
    case series
        when 'mx' then 'asmr'
        when 'exposures' then 'exposure'
        else series
    end as measure,
    sex,
    {{ staging_age_columns('kind') }},
    'all' as nationality,
    if(year_mark = '-', 'before', 'current') as territory,
    cast(null as varchar) as flag,
    value
from cells
