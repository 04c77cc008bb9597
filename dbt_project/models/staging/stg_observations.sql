with observations as (
    select * from {{ ref('stg_tidy__observations') }}
    union all by name
    select * from {{ ref('stg_hmd__observations') }}
    union all by name
    select * from {{ ref('stg_hfd__observations') }}
    union all by name
    select * from {{ ref('stg_nationality_groups') }}
    union all by name
    select * from {{ ref('stg_wpp__observations') }}
    union all by name
    select * from {{ ref('stg_oecd__observations') }}
),

files as (
    select * from {{ ref('stg_files') }}
)

select
    observations.file_id,
    observations.source,
    files.vintage,
    observations.geo,
    observations.year,
    observations.measure,
    observations.sex,
    observations.age_from,
    observations.age_to,
    observations.age_kind,
    observations.nationality,
    observations.territory,
    observations.flag,
    observations.value
from observations
inner join files on observations.file_id = files.file_id
