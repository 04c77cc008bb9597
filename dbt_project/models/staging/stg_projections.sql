with published as (
    select * replace (coalesce(sex, 'all') as sex, coalesce(age, 'all') as age)
    from {{ source('raw', 'projections') }}
),

latest as (
    select * from published
    qualify file_id = max(file_id) over (partition by area, projection, series, sex)
)

select
    area as geo,
    projection,
    year + if(day = '12-31', 1, 0) as year,
    series as indicator,
    sex,
    {{ staging_age_columns("'completed'") }},
    value * coalesce(scale, 1) as value,
    file_id
from latest
