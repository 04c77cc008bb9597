with published as not materialized (
    select
        * exclude (age),
        {{ staging_age_columns(
            "if(series in ('immigrants', 'emigrants', 'net_migrants'), 'reached', 'completed')"
        ) }}
    from {{ source('raw', 'tidy') }}
    where series != 'internal_migrants'
),

survivors as (
    select
        *,
        lead(age_from) over by_age as next_age,
        lead(value) over by_age as next_value
    from published
    where series = 'survivors' and age_from is not null
    window by_age as (partition by file_id, area, year, sex, nationality order by age_from)
),

-- Survivors are counted at exact ages, so the last age says nothing of those who reach it.
probabilities as (
    select
        * exclude (next_age, next_value)
        replace ('qx' as series, next_age - 1 as age_to, 1 - next_value / value as value)
    from survivors
    where value > 0 and next_age is not null
),

cells as (
    select * from published
    where series != 'survivors'
    union all by name
    select * from probabilities
)

select
    file_id,
    'tidy' as source,
    area as geo,
    year,
    series as measure,
    sex,
    age_from,
    age_to,
    age_kind,
    nationality,
    'current' as territory,
    cast(null as varchar) as flag,
    value
from cells
