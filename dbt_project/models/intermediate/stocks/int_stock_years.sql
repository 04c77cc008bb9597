{% set reach = 10 %} {# The most years that a stock is carried. #}

with stocks as (
    select * from {{ ref('int_choices') }}
    where
        measure in ('population', 'population_midyear') and territory = 'current' and preference = 1
),

-- An area's series is either of 1 January or of mid-year.
series as (
    select geo, measure, min(year) as first_year, max(year) as last_year
    from stocks
    group by geo, measure
    qualify row_number() over (
        partition by geo order by min(source_rank) asc, count(*) desc, measure asc
    ) = 1
),

with_flows as (
    select geo, year from {{ ref('int_choices') }}
    where measure in ('deaths', 'asmr')
    intersect
    (
        select geo, year from {{ ref('int_totals') }}
        where measure = 'births'
        union
        select geo, year from {{ ref('int_choices') }}
        where measure = 'asfr' and sex = 'all'
    )
),

breaks as (
    select distinct geo, year from {{ ref('int_breaks') }}
    where starts_with(measure, 'population') and effect != 'doubt'
),

calendar as (
    select
        series.geo,
        series.measure,
        sexes.sex,
        unnest(generate_series(first_year - {{ reach }}, last_year + {{ reach }})) as year
    from series
    cross join (values ('female'), ('male')) as sexes (sex)
),

flagged as (
    select
        *,
        (geo, year) in (select (with_flows.geo, with_flows.year) from with_flows) as has_flows,
        (geo, year - 1) not in (select (with_flows.geo, with_flows.year) from with_flows)
        or (geo, year) in (select (breaks.geo, breaks.year) from breaks) as starts_stretch
    from calendar
),

-- Births and deaths link the years of one stretch. A year without them, or a break, ends it.
stretches as (
    select *, sum(starts_stretch::integer) over (partition by geo, sex order by year) as stretch
    from flagged
),

neighbours as (
    select
        stretches.*,
        stocks.candidate_id is not null as is_published,
        arg_max(stocks, stocks.year) over (one_stretch order by stretches.year) as earlier,
        arg_min(stocks, stocks.year) over (one_stretch order by stretches.year desc) as later
    from stretches
    left join stocks using (geo, measure, sex, year)
    window one_stretch as (partition by stretches.geo, stretches.sex, stretches.stretch)
),

judged as (
    select
        *,
        case
            when is_published then 'published'
            when
                earlier['source'] = later['source']
                and later['year'] - earlier['year'] <= 2 * {{ reach }} then 'between'
            when year - earlier['year'] <= {{ reach }} then 'after'
            when later['year'] - year <= {{ reach }} then 'before'
        end as place,
        if(place = 'before', later, earlier) as base
    from neighbours
)

select
    geo,
    year,
    sex,
    measure,
    place,
    stretch,
    has_flows,
    if(
        is_published, base['candidate_id'], -(row_number() over (order by geo, year, sex))
    )::integer as candidate_id,
    if(place != 'before', earlier['candidate_id'], null) as earlier_id,
    if(place != 'before', earlier['year'], null) as earlier_year,
    if(place != 'after', later['candidate_id'], null) as later_id,
    if(place != 'after', later['year'], null) as later_year,
    base['source'] as source,
    base['source_rank'] as source_rank,
    base['open_age'] as open_age,
    base['joined_ages'] as joined_ages
from judged
where place is not null
