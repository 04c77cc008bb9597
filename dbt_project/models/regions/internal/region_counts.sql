with own as materialized (
    select * from {{ ref('region_schedules') }}(area_code, division_name)
),

series as (
    select distinct
        geo,
        year,
        measure
    from own
),

heirs as (
    select
        *,
        count(*) over (partition by geo) as predecessors
    from {{ ref('stg_predecessors') }}
),

-- A reform is still to come while a new region lacks a series, or one that it abolishes has one.
before_reform as (
    select distinct
        heirs.predecessor,
        series.year,
        series.measure
    from heirs
    inner join series on heirs.predecessor = series.geo
    left join series as new_series
        on
            heirs.geo = new_series.geo
            and series.year = new_series.year
            and series.measure = new_series.measure
    where
        new_series.geo is null
        or (
            heirs.predecessor not in (select standing.geo from heirs as standing)
            and heirs.geo in (select kept.predecessor from heirs as kept)
        )
),

carried as (
    select
        heirs.geo,
        own.year,
        own.measure,
        own.sex,
        own.age_from,
        own.age_to,
        sum(heirs.share * own.value) as value,
        min(own.source) as source,
        'Counts are carried over from predecessors.' as remark
    from heirs
    inner join own on heirs.predecessor = own.geo
    left join before_reform as pending
        on
            heirs.predecessor = pending.predecessor
            and own.year = pending.year
            and own.measure = pending.measure
    group by heirs.geo, own.year, own.measure, own.sex, own.age_from, own.age_to
    having count(*) = any_value(heirs.predecessors) and count(pending.year) > 0
),

both_kinds as (
    select * from carried
    union all by name
    select * from own anti join carried using (geo, year, measure)
),

members as (
    select geo from {{ ref('divisions') }}
    where area = area_code and division = division_name
)

select
    geo,
    year::integer as year,
    measure,
    sex,
    age_from::integer as age_from,
    age_to::integer as age_to,
    value,
    source,
    remark
from both_kinds
semi join members using (geo)
