with counts as (
    select
        geo,
        year,
        if(measure = 'asfr', 'tfr', measure) as indicator,
        total as value,
        source
    from {{ ref('int_yearly_counts') }}
),

economy as (
    select * from {{ ref('int_economy') }}
),

indicators as (
    select * from counts
    union all
    select
        geo,
        year,
        'natural_change' as indicator,
        births.value - deaths.value as value,
        {{ observed_both_sources('births.source', 'deaths.source') }}
    from counts as births
    inner join counts as deaths using (geo, year)
    where births.indicator = 'births' and deaths.indicator = 'deaths'
    union all
    select
        geo,
        year,
        'e' || age || '_' || sex as indicator,
        ex,
        source
    from {{ changed_areas_of(ref('life_tables')) }}
    where age in (0, 65)
    union all
    select
        geo,
        year,
        structure.indicator,
        round(structure.value, 8) as value,
        counts.source
    from {{ ref('int_age_structure') }} as structure
    inner join counts using (geo, year)
    where counts.indicator = 'population'
    union all
    select
        geo,
        year,
        if(measure = 'productivity', 'productivity_growth', measure) as indicator,
        growth,
        source
    from economy
    where measure != 'wage_index'
    union all
    select
        geo,
        year,
        'real_wage_growth' as indicator,
        (1 + wages.growth) / (1 + prices.growth) - 1 as value,
        {{ observed_both_sources('wages.source', 'prices.source') }}
    from economy as wages
    inner join economy as prices using (geo, year)
    where wages.measure = 'wage_index' and prices.measure = 'inflation'
)

select * replace (year::integer as year)
from indicators
where value is not null
order by geo, indicator, year
