with members as (
    select geo from {{ ref('divisions') }}
    where area = area_code and division = division_name
),

wanted as (
    select geo from members
    union
    select predecessor as geo from {{ ref('stg_predecessors') }} semi join members using (geo)
),

-- A later file corrects single values of an earlier one from the same source.
published as (
    select
        file_id,
        source,
        geo,
        year,
        measure,
        sex,
        coalesce(age_from, 0) as age_from,
        age_to,
        arg_max(value, file_id) over (
            partition by source, geo, year, measure, sex, age_kind, age_from, age_to
        ) as value
    from {{ ref('stg_observations') }}
    semi join wanted using (geo)
    where
        measure in ('population', 'population_midyear', 'births', 'deaths')
        and nationality = 'all'
        and territory = 'current'
        and age_kind != 'unknown'
),

moves as (
    select * replace (coalesce(age_from, 0) as age_from)
    from {{ ref('stg_internal_migrants') }}
    semi join members using (geo)
    where
        age_kind != 'unknown'
        and origin is distinct from geo
        and (origin is null or origin in (select inside.geo from members as inside))
),

arrivals_and_departures as (
    select
        geo,
        year,
        sex,
        age_from,
        age_to,
        coalesce(sum(value) filter (where origin is null), sum(value)) as value
    from moves
    group by all
    union all
    select
        origin as geo,
        year,
        sex,
        age_from,
        age_to,
        sum(value) as value
    from moves
    where origin is not null
    group by all
)

select * from published
union all by name
select
    0 as file_id,
    'tidy' as source,
    geo,
    year,
    'moves' as measure,
    sex,
    age_from,
    age_to,
    avg(value) as value
from arrivals_and_departures
group by all
