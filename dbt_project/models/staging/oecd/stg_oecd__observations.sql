select
    file_id,
    'oecd' as source,
    area as geo,
    year,
    'productivity' as measure,
    'all' as sex,
    cast(null as integer) as age_from,
    cast(null as integer) as age_to,
    'all' as age_kind,
    'all' as nationality,
    'current' as territory,
    lower(flag) as flag,
    value
from {{ source('raw', 'oecd') }}
