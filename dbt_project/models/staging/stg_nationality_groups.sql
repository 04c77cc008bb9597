with published as not materialized (
    select * from {{ ref('stg_destatis__observations') }}
    union all by name
    select * from {{ ref('stg_eurostat__observations') }}
),

citizenship_groups as (
    select * from {{ ref('citizenship_groups') }}
),

-- Most files have no such detail, and are spared the grouping.
detailed_files as (
    select distinct file_id from published
    where citizenship != 'TOTAL'
),

mapped as (
    select
        published.*,
        citizenship_groups.nationality
    from published
    inner join detailed_files on published.file_id = detailed_files.file_id
    left join citizenship_groups on published.citizenship = citizenship_groups.citizenship
),

grouped as materialized (
    select
        * exclude (citizenship, flag, value),
        max(flag) as flag,
        sum(value) as value
    from mapped
    group by all
),

-- Everyone but the area's own citizens. Eurostat's own row of foreigners omits the stateless.
foreigners as (
    select
        * exclude (nationality, flag, value),
        'foreign' as nationality,
        max(flag) as flag,
        sum(if(nationality = 'all', value, -value)) as value
    from grouped
    where nationality in ('all', 'national') and measure not in ('asfr', 'employment_rate')
    group by file_id, source, geo, year, measure, sex, age_from, age_to, age_kind, territory
    having count(*) = 2
),

foreigners_twice as (
    select
        *,
        1 as preference
    from foreigners
    union all by name
    select
        *,
        2 as preference
    from grouped
    where nationality = 'foreign'
),

by_nationality as (
    select
        * exclude (citizenship),
        'all' as nationality
    from published
    where file_id not in (select detailed_files.file_id from detailed_files)
    union all by name
    select * from grouped
    where nationality is distinct from 'foreign'
    union all by name
    select * exclude (preference) from foreigners_twice
    qualify preference = min(preference) over (
        partition by file_id, geo, year, measure, sex, age_from, age_to, age_kind
    )
)

select
    file_id,
    source,
    geo,
    year,
    measure,
    sex,
    age_from,
    age_to,
    age_kind,
    nationality,
    territory,
    flag,
    value
from by_nationality
