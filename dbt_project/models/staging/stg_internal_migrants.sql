select
    area as geo,
    origin,
    year,
    sex,
    {{ staging_age_columns("'reached'") }},
    value
from {{ source('raw', 'tidy') }}
where series = 'internal_migrants' and nationality = 'all'
qualify file_id = max(file_id) over (partition by area, origin, year, sex, age)
