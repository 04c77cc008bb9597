with years as (
    select
        geo,
        year,
        measure || if(is_total_only, ' (total only)', '') as measure,
        source
    from {{ ref('int_yearly_counts') }}
    union all
    select distinct
        geo,
        year,
        'asmr' as measure,
        source
    from {{ ref('int_rate_choices') }}
    where topic = 'mortality' and (uses_rates or has_exposure)
    union all
    select distinct
        geo,
        year,
        'exposure' as measure,
        source
    from {{ ref('int_exposure_choices') }}
    where method in ('published', 'midyear stock')
    union all
    select distinct
        geo,
        year,
        'employment_rate' as measure,
        source
    from {{ ref('int_employment_groups') }}
    union all
    select
        geo,
        year,
        measure,
        source
    from {{ ref('int_economy') }}
)

select
    geo,
    measure,
    source,
    min(year)::integer as first_year,
    max(year)::integer as last_year,
    count(*)::integer as years
from years
group by geo, measure, source
order by geo, measure, first_year
