with published as not materialized (
    select * from {{ ref('int_published_cells') }}
),

-- A group that narrower cells cover is a subtotal, and says nothing new.
needed_groups as (
    select
        wide.*,
        {{ observed_ages('wide.age_from', 'wide.age_to') }}
        & ~coalesce(bit_or({{ observed_ages('narrow.age_from', 'narrow.age_to') }}), 0) as own_ages
    from published as wide
    left join published as narrow
        on
            wide.schedule_id = narrow.schedule_id
            and wide.age_from <= narrow.age_to
            and wide.age_to >= narrow.age_from
            and wide.age_to - wide.age_from > narrow.age_to - narrow.age_from
    where wide.age_to > wide.age_from
    group by wide.schedule_id, wide.age_from, wide.age_to, wide.value
    having own_ages != 0
),

kept as not materialized (
    select * from published
    where age_to = age_from
    union all
    select * exclude (own_ages) from needed_groups
),

partly_covered as (
    select
        *,
        {{ observed_lowest_age('own_ages') }} as own_from,
        own_from + bit_count(own_ages) - 1 as own_to
    from needed_groups
    where bit_count(own_ages) <= age_to - age_from
),

-- "Under 5" beside "under 1" gives ages 1 to 4. Rates cannot be subtracted like this.
rests as (
    select
        wide.schedule_id,
        wide.own_from as age_from,
        wide.own_to as age_to,
        -- A group's fertility rate is a weighted mean, so its rest can fall just below zero.
        greatest(wide.value - sum(narrow.value), if(schedules.measure = 'asfr', 0, null)) as value
    from partly_covered as wide
    inner join {{ ref('int_schedules') }} as schedules on wide.schedule_id = schedules.schedule_id
    inner join kept as narrow
        on
            wide.schedule_id = narrow.schedule_id
            and wide.age_from <= narrow.age_from
            and wide.age_to >= narrow.age_to
            and wide.age_to - wide.age_from > narrow.age_to - narrow.age_from
    where
        schedules.measure not in ('asmr', 'employment_rate')
        and wide.own_ages = {{ observed_ages('wide.own_from', 'wide.own_to') }}
    group by
        wide.schedule_id, wide.age_from, wide.age_to, wide.own_from, wide.own_to, wide.value,
        schedules.measure
    having
        sum(narrow.age_to - narrow.age_from + 1) + wide.own_to - wide.own_from
        = wide.age_to - wide.age_from
)

select kept.* from kept
anti join partly_covered using (schedule_id, age_from, age_to)
union all
select * from rests
