{{ config(materialized='ephemeral') }}

with by_source as (
    select
        geo,
        year,
        source,
        source_rank,
        max(total) filter (where measure = 'immigrants') as immigrants,
        max(total) filter (where measure = 'emigrants') as emigrants,
        coalesce(immigrants - emigrants, max(total) filter (where measure = 'net_migrants'))
            as net_migrants
    from {{ ref('int_totals') }}
    group by geo, year, source, source_rank
)

select * from by_source
where net_migrants is not null
qualify row_number() over (partition by geo, year order by source_rank, source) = 1
