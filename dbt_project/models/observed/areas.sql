with loaded as (
    select geo from {{ ref('int_loaded_years') }}
    union
    select geo from {{ ref('coverage') }}
    union
    select geo from {{ ref('official_projections') }}
)

select
    loaded.geo,
    coalesce(codes.name, loaded.geo) as name,
    codes.parent,
    regexp_full_match(loaded.geo, 'DEMO[1-4]?') as is_synthetic
from loaded
left join {{ ref('area_codes') }} as codes on loaded.geo = codes.geo
order by loaded.geo
