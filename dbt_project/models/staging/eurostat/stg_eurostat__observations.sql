with published as not materialized (
    select * from {{ source('raw', 'eurostat') }}
),

datasets as (
    select * from {{ ref('eurostat_datasets') }}
),

-- A file may hold a year twice: under both definitions of age, and as both DE and DE_TOT.
versions as (
    select
        published.file_id,
        published.area,
        published.year,
        published.agedef,
        datasets.measure,
        datasets.scale,
        case
            when published.area = 'DE' and published.year <= 1990 then 'DEU-W'
            when published.area in ('DE', 'DE_TOT') then 'DEU'
            else published.area
        end as geo,
        case published.agedef
            when 'REACH' then 'reached'
            when 'COMPLET' then 'completed'
            else datasets.age_kind
        end as kind,
        sum(if(published.age in ('all', 'unknown'), 0, published.value)) as of_known_age
    from published
    left join datasets on published.series = datasets.dataset
    group by all
),

compared as (
    select
        *,
        max(of_known_age) over (partition by file_id, geo, year) as most_known
    from versions
),

-- Often only one version has the ages. Between equals, take the kind of age that the marts use.
chosen as (
    select * from compared
    qualify row_number() over (
        partition by file_id, geo, year
        order by
            of_known_age >= 0.95 * most_known desc,
            (kind = 'reached') = (measure like '%migrants') desc,
            area desc
    ) = 1
)

select
    published.file_id,
    'eurostat' as source,
    chosen.geo,
    published.year,
    chosen.measure,
    published.sex,
    {{ staging_age_columns('chosen.kind') }},
    published.citizenship,
    'current' as territory,
    published.flag,
    published.value * chosen.scale as value
from published
inner join chosen
    on
        published.file_id = chosen.file_id
        and published.area = chosen.area
        and published.year = chosen.year
        and published.agedef = chosen.agedef
