with published as (
    select * exclude (source_rank) from {{ ref('int_migration_totals') }}
),

totals as (
    select * from published
    union all by name
    select
        counts.geo,
        counts.year,
        counts.source,
        counts.total as net_migrants
    from {{ ref('int_yearly_counts') }} as counts
    anti join published using (geo, year)
    where counts.measure = 'net_migrants'
)

select
    geo,
    year::integer as year,
    round(immigrants, 6) as immigrants,
    round(emigrants, 6) as emigrants,
    round(net_migrants, 6) as net_migrants,
    source
from totals
order by geo, year
