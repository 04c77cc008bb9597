{{ config(materialized='draft_view') }}

with rates as (
    select
        geo,
        year,
        sex,
        age,
        source,
        asmr as mx,
        case age
            when 0 then {{ observed_infant_years('asmr', 'sex') }}
            when {{ var('open_age') }} then 1 / asmr
            else 0.5
        end as ax
    from {{ ref('mortality_rates') }}
    where asmr is not null
),

risks as (
    select
        *,
        case
            when age = {{ var('open_age') }} then 1
            else least(1, mx / (1 + (1 - ax) * mx))
        end as qx
    from rates
),

survivors as (
    select
        *,
        coalesce(product(1 - qx) over (
            partition by geo, year, sex
            order by age rows between unbounded preceding and 1 preceding
        ), 1) as lx
    from risks
),

lived as (
    select
        *,
        lx * (1 - (1 - ax) * qx) as person_years,
        sum(person_years) over (partition by geo, year, sex order by age desc) as years_left
    from survivors
)

select
    geo,
    year,
    sex,
    age,
    mx,
    round(ax, 10) as ax,
    round(qx, 12) as qx,
    round(lx, 12) as lx,
    round(lx * qx, 12) as dx,
    round(person_years, 12) as person_years,
    round(years_left / nullif(lx, 0), 8) as ex,
    source
from lived
