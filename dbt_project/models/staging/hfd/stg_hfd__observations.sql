with published as (
    select * from {{ source('raw', 'hfd') }}
),

-- Sums Lexis triangles. Like `12-`, the edge class `55+` counts as the age that it names.
cells as (
    select
        file_id,
        area,
        year,
        series,
        age_column,
        rtrim(age, '+') as age,
        sum(value) as value
    from published
    group by all
)

select
    file_id,
    'hfd' as source,
    area as geo,
    year,
    if(series = 'exposures', 'exposure', series) as measure,
    if(series = 'exposures', 'female', 'all') as sex,
    {{ staging_age_columns("if(age_column = 'ardy', 'reached', 'completed')") }},
    'all' as nationality,
    'current' as territory,
    cast(null as varchar) as flag,
    value
from cells
