select
    geo,
    projection,
    year::integer as year,
    indicator,
    value
from {{ ref('stg_projections') }}
order by geo, projection, indicator, year
