{{ config(materialized='ephemeral') }}

{% set shared = 'schedule_id, file_id, geo, year, measure, source, territory, sex, nationality, '
    ~ 'has_break_flag, as_of, recency' %}

with whole_schedules as (
    select * from {{ ref('int_schedule_checks') }}
    where fault is null
),

offers as (
    select
        {{ shared }}, detail, age_kind, total, joined_ages, open_age,
        -- The published total of a user's table may be a later file's correction.
        if(source = 'tidy', counted + unknown_age, null) as own_total
    from whole_schedules
    union all by name
    select {{ shared }}, 'total' as detail, 'all' as age_kind, total
    from whole_schedules
    where adds_up or measure = 'asfr'
    union all by name
    select {{ shared }}, 'total' as detail, age_kind, ageless_value as total
    from {{ ref('int_schedules') }}
    where age_kind = 'all'
),

-- Tables with the same total are one edition, of which the finest is used, not the latest.
editions as (
    select
        offers.*,
        offers.age_kind = rules.age_kind as is_wanted_kind,
        max(offers.recency) over (
            partition by
                offers.geo, offers.year, offers.measure, offers.source, offers.territory,
                offers.sex, offers.nationality, offers.detail,
                if(rules.adds_up, round(coalesce(offers.own_total, offers.total)), offers.recency)
        ) as edition
    from offers
    inner join {{ ref('measure_rules') }} as rules on offers.measure = rules.measure
),

ranked as (
    select
        *,
        row_number() over (
            partition by geo, year, measure, source, territory, sex, nationality, detail
            order by
                is_wanted_kind desc, edition desc, bit_count(joined_ages) asc, recency desc,
                -- One file can give a total twice: as published, and as the sum of its ages.
                has_break_flag desc, schedule_id asc
        ) = 1 as is_newest
    from editions
),

kept as (
    select * from ranked
    where is_newest
    union all
    -- Where a revision starts, the older vintage's stock still closes that vintage's last year.
    select older.* replace ('unrevised' as territory)
    from ranked as older
    semi join ranked as year_before
        on
            older.file_id = year_before.file_id
            and older.geo = year_before.geo
            and older.year - 1 = year_before.year
            and year_before.measure = 'population'
            and year_before.detail = 'ages'
            and year_before.is_newest
    where
        older.measure = 'population' and older.detail = 'ages' and older.territory = 'current'
        and not older.is_newest
)

select
    * exclude (schedule_id, file_id, own_total, is_wanted_kind, edition, recency, is_newest),
    edition as recency,
    [schedule_id] as schedule_ids
from kept
