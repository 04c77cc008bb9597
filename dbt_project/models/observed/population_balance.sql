with counts as (
    select
        geo,
        year,
        max(total) filter (where measure = 'population') as opening,
        max(total) filter (where measure = 'births') as births,
        max(total) filter (where measure = 'deaths') as deaths,
        max(total) filter (where measure = 'net_migrants') as net_migrants,
        max(source) filter (where measure = 'population') as population_source,
        max(source) filter (where measure = 'net_migrants') as migration_source
    from {{ ref('int_yearly_counts') }}
    group by geo, year
)

select
    this_year.geo,
    this_year.year::integer as year,
    this_year.opening,
    this_year.births,
    this_year.deaths,
    this_year.net_migrants,
    next_year.opening as closing,
    round(
        closing - this_year.opening - this_year.births + this_year.deaths
        - coalesce(this_year.net_migrants, 0),
        3
    ) + 0 as residual,
    {{ observed_both_sources('this_year.population_source', 'next_year.population_source') }}
        as population_source,
    this_year.migration_source,
    (
        select string_agg(breaks.description, ' ' order by breaks.description)
        from {{ ref('known_breaks') }} as breaks
        where
            breaks.geo = next_year.geo
            and breaks.year = next_year.year
            and breaks.measure = 'population'
            and coalesce(breaks.source, next_year.population_source) = next_year.population_source
    ) as known_break
from counts as this_year
inner join counts as next_year
    on this_year.geo = next_year.geo and this_year.year + 1 = next_year.year
where residual is not null
order by this_year.geo, this_year.year
