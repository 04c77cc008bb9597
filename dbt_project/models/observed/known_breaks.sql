with loaded as (
    select distinct
        candidates.geo,
        candidates.source,
        rules.topic as measure
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('measure_rules') }} as rules on candidates.measure = rules.measure
),

stated as (
    select breaks.*
    from {{ ref('int_breaks') }} as breaks
    semi join loaded
        on
            breaks.geo = loaded.geo
            and breaks.measure = loaded.measure
            and coalesce(breaks.source, loaded.source) = loaded.source
),

series as (
    select
        geo,
        year,
        if(measure = 'net_migrants', 'migration', measure) as measure,
        source,
        lag(source) over (partition by geo, measure order by year) as earlier_source
    from {{ ref('int_yearly_counts') }}
    where not is_total_only
)

select
    geo,
    year::integer as year,
    measure,
    source,
    kind,
    description
from stated
union all
select
    geo,
    year::integer as year,
    measure,
    source,
    'source' as kind,
    'The source changes from ' || earlier_source || '.' as description
from series
where source != earlier_source
order by geo, measure, year, source, kind
