{{ config(meta={'rests_on_other_areas': "measure = 'area'"}) }}

with warnings as (
    select * from {{ ref('int_source_warnings') }}
    union all by name
    select * from {{ ref('int_correction_warnings') }}
    union all by name
    select * from {{ ref('int_year_warnings') }}
    union all by name
    select * from {{ ref('int_stock_warnings') }}
    union all by name
    select * from {{ ref('int_slip_warnings') }}
    union all by name
    select * from {{ ref('int_age_warnings') }}
    union all by name
    select * from {{ ref('int_rate_warnings') }}
    union all by name
    select
        *,
        'migration' as measure
    from {{ ref('int_migration_warnings') }}
    union all by name
    select
        *,
        'employment' as measure
    from {{ ref('int_employment_warnings') }}
)

select
    geo,
    measure,
    min(year)::integer as first_year,
    max(year)::integer as last_year,
    count(distinct year)::integer as years,
    warning
from warnings
where warning is not null
group by all
order by geo, measure, first_year, warning
