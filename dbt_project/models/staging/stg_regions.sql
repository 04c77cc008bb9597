with declared as (
    select
        regions.area as geo,
        regions.parent,
        regions.name,
        regions.series as division,
        if(files.source = 'regions', 2, 1) as weight,
        regions.file_id
    from {{ source('raw', 'regions') }} as regions
    inner join {{ ref('stg_files') }} as files on regions.file_id = files.file_id
    union all by name
    select
        geo,
        parent,
        name,
        division,
        0 as weight
    from {{ ref('area_codes') }}
    where division is not null
)

select
    geo,
    arg_max(parent, (weight, file_id)) as parent,
    coalesce(arg_max(name, (weight, file_id)), geo) as name,
    arg_max(division, (weight, file_id)) as division
from declared
group by geo
