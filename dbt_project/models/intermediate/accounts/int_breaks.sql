-- The user's own stocks may have been revised back, so the seed only casts doubt on them.
with stated as (
    select *, if(source = 'tidy', 'doubt', 'step') as effect
    from {{ ref('series_breaks') }}
    union all
    select geo, year, 'population' as measure, source, kind, description, 'step' as effect
    from {{ source('choices', 'population_breaks') }}
),

candidates as (
    select candidates.* replace (rules.topic as measure)
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('measure_rules') }} as rules on candidates.measure = rules.measure
),

marked as (
    select geo, year, measure, source, 'flag' as kind from candidates
    where has_break_flag
    union
    select geo, year, measure, source, 'territory' as kind from candidates
    where territory = 'before'
    union
    select geo, year, measure, source, 'revision' as kind
    from candidates as older
    inner join candidates as newer using (geo, year, measure, source, sex, nationality, detail)
    where older.territory = 'unrevised' and abs(older.total - newer.total) > 1
)

select * from stated
union all
select
    marked.*,
    case marked.kind
        when 'flag' then 'The publisher flags a break.'
        when 'territory' then 'The border moved; the stocks on both sides are published.'
        else 'A newer vintage starts here; the older one closes the year before.'
    end as description,
    if(marked.kind = 'flag', 'step', 'bridged') as effect
from marked
anti join stated using (geo, year, measure, source)
