with counted as (
    select * from {{ ref('int_totals') }}
    where measure = 'deaths'
),

from_marts as (
    select geo, year, 'population' as measure, source, sum(persons) as total
    from {{ changed_areas_of(ref('population')) }}
    group by all
    union all
    select
        geo,
        year,
        'deaths' as measure,
        if(deaths_source = 'implied', source, deaths_source) as counted_by,
        sum(deaths) as total
    from {{ changed_areas_of(ref('mortality_rates')) }}
    where deaths is not null
    group by geo, year, counted_by
    -- A count, even without ages, is better than the deaths that rates imply.
    having
        bool_or(deaths_source != 'implied')
        or (geo, year) not in (select (counted.geo, counted.year) from counted)
    union all
    select geo, year, 'births' as measure, source, births from {{ ref('int_births') }}
    union all
    select geo, year, 'asfr' as measure, source, sum(asfr) as total
    from {{ changed_areas_of(ref('fertility_rates')) }}
    where asfr is not null
    group by all
    union all
    select geo, year, 'net_migrants' as measure, max(source) as source, sum(net_migrants) as total
    from {{ changed_areas_of(ref('net_migration')) }}
    group by geo, year
),

-- Where no table by age and sex exists, a published total still counts as the total.
totals as (
    select geo, year, measure, source, source_rank, total
    from {{ ref('int_totals') }}
    where measure in ('population', 'deaths', 'asfr')
    union all
    select geo, year, 'net_migrants' as measure, source, source_rank, net_migrants
    from {{ ref('int_migration_totals') }}
    union all
    select
        geo, year, 'net_migrants' as measure, 'residual' as source, null as source_rank,
        round(net_migrants, 3) as total
    from {{ ref('int_residual_years') }}
    where is_between_censuses and fault is null
)

select
    geo,
    year,
    measure,
    source,
    round(total, if(measure = 'asfr', 10, 6)) as total,
    false as is_total_only
from from_marts
union all
select geo, year, measure, source, total, true as is_total_only
from totals
anti join from_marts using (geo, year, measure)
qualify row_number() over (partition by geo, year, measure order by source_rank, source, total) = 1
