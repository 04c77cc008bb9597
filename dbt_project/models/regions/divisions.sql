{{ config(materialized='draft_table') }}

with recursive declared as (
    select * from {{ ref('stg_regions') }}
),

-- The parts of a country that has only changed its borders, or its people, are no regions of it.
undeclared as (
    select
        areas.geo,
        split_part(areas.geo, '-', 1) as parent,
        areas.name,
        'region' as division
    from {{ ref('areas') }} as areas
    anti join declared on areas.geo = declared.geo
    where
        regexp_full_match(areas.geo, '([A-Z]{3}|DEMO)-.+')
        and areas.geo not in (
            'DEU-W', 'DEU-E', 'FRA-MET', 'FRA-CIV', 'GBR-EW-CIV', 'NZL-MA', 'NZL-NM'
        )
),

regions as (
    select * from declared
    union all by name
    select * from undeclared
),

ancestors as (
    select
        geo,
        parent as area
    from regions
    union
    select
        ancestors.geo,
        regions.parent as area
    from ancestors
    inner join regions on ancestors.area = regions.geo
),

predecessors as (
    select * from {{ ref('stg_predecessors') }}
),

replaced as (
    select predecessor as geo from predecessors
    except
    select geo from predecessors
),

-- A division is listed once any of its areas is loaded.
loaded as (
    select geo from {{ ref('areas') }}
    union
    select geo from predecessors
)

select
    ancestors.area,
    regions.division,
    regions.geo,
    regions.name,
    regions.parent,
    replaced.geo is not null as is_replaced
from regions
inner join ancestors on regions.geo = ancestors.geo
left join replaced on regions.geo = replaced.geo
left join loaded on regions.geo = loaded.geo
where ancestors.area != regions.geo
qualify count(loaded.geo) over (partition by ancestors.area, regions.division) > 0
order by ancestors.area, regions.division, regions.geo
