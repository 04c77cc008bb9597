select
    area as geo,
    projection,
    year,
    series as indicator,
    value,
    file_id
from {{ source('raw', 'projections') }}
qualify file_id = max(file_id) over (partition by area, projection, series)
