select
    file_id,
    'tidy' as source,
    area as geo,
    year,
    series as measure,
    sex,
    {{ staging_age_columns(
        "if(series in ('immigrants', 'emigrants', 'net_migrants'), 'reached', 'completed')"
    ) }},
    nationality,
    'current' as territory,
    cast(null as varchar) as flag,
    value
from {{ source('raw', 'tidy') }}
