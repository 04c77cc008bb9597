{{ config(materialized='draft_table') }}

with whole as (
    select distinct
        geo,
        year,
        sex
    from {{ ref('mortality_rates') }}
    where asmr is not null
),

schedules as (
    select loaded.* from {{ ref('int_schedules') }} as loaded
    anti join whole using (geo, year, sex)
    where
        loaded.measure in ('deaths', 'exposure', 'population_midyear', 'asmr')
        and loaded.sex != 'all' and loaded.nationality = 'all' and loaded.age_kind = 'completed'
),

-- Within a source, a later file corrects an earlier one.
cells as (
    select
        schedules.geo,
        schedules.year,
        schedules.sex,
        schedules.source,
        published.age_from as age,
        {% for measure in ['deaths', 'exposure', 'population_midyear', 'asmr'] %}
            arg_max(published.value, schedules.recency)
            filter (where schedules.measure = '{{ measure }}') as {{ measure }},
        {% endfor %}
        max(schedules.recency) as recency
    from schedules
    inner join {{ ref('int_published_cells') }} as published
        on schedules.schedule_id = published.schedule_id
    where published.age_from = published.age_to and published.value >= 0
    group by schedules.geo, schedules.year, schedules.sex, schedules.source, published.age_from
),

rates as (
    select
        * replace (coalesce(exposure, population_midyear) as exposure),
        coalesce(deaths / nullif(coalesce(exposure, population_midyear), 0), asmr) as rate
    from cells
)

select
    geo,
    year::integer as year,
    sex,
    age::integer as age,
    coalesce(deaths, rate * exposure) as deaths,
    coalesce(exposure, deaths / nullif(rate, 0)) as exposure,
    rate as asmr,
    source
from rates
where rate is not null
qualify source = arg_max(source, recency) over (partition by geo, year, sex)
order by geo, year, sex, age
