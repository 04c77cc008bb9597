with loaded as (
    select geo from {{ ref('int_loaded_years') }}
    union
    select geo from {{ ref('coverage') }}
    union
    select geo from {{ ref('official_projections') }}
)

select
    loaded.geo,
    coalesce(regions.name, codes.name, loaded.geo) as name,
    coalesce(regions.parent, codes.parent) as parent,
    regexp_full_match(loaded.geo, 'DEMO([1-4]|-.+)?') as is_synthetic
from loaded
left join {{ ref('area_codes') }} as codes on loaded.geo = codes.geo
left join {{ ref('stg_regions') }} as regions on loaded.geo = regions.geo
order by loaded.geo
