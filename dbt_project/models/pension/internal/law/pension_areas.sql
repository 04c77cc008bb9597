{{ config(materialized='draft_table') }}

select
    geo,
    geo in (select rates.geo from {{ ref('pension_employment') }} as rates) as has_employment,
    list(distinct year) as population_years
from {{ ref('population') }}
group by geo
