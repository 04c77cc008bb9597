{{ config(materialized='ephemeral') }}

with sums as (
    select
        schedule_id,
        sum(value) as counted,
        sum(abs(value)) as magnitude,
        min(value) as lowest_value,
        bit_or({{ observed_ages('age_from', 'age_to') }}) as ages,
        -- The ages that share a cell with the age before them.
        bit_or({{ observed_ages('age_from + 1', 'age_to') }}) as joined_ages,
        sum(age_to - age_from + 1) > bit_count(ages) as has_overlap,
        max(age_from) as last_from,
        max(age_to) as last_to,
        arg_max(value, age_from, 2) as last_values,
        max(age_to - age_from + 1) filter (where age_to < rules.oldest) as widest
    from {{ ref('int_cells') }}
    inner join {{ ref('int_schedules') }} using (schedule_id)
    inner join {{ ref('measure_rules') }} as rules using (measure)
    group by schedule_id
),

ageless as (
    select
        file_id,
        geo,
        year,
        measure,
        sex,
        nationality,
        territory,
        max(ageless_value) filter (where age_kind = 'all') as published_total,
        max(ageless_value) filter (where age_kind = 'unknown') as unknown_age
    from {{ ref('int_schedules') }}
    where age_kind in ('all', 'unknown')
    group by all
)

select
    schedules.* exclude (ageless_value),
    sums.* exclude (schedule_id),
    ageless.published_total,
    coalesce(ageless.unknown_age, 0) as unknown_age
from {{ ref('int_schedules') }} as schedules
inner join sums on schedules.schedule_id = sums.schedule_id
left join ageless using (file_id, geo, year, measure, sex, nationality, territory)
