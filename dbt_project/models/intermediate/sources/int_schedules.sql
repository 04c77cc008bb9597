with schedules as (
    select
        file_id,
        source,
        geo,
        year,
        measure,
        sex,
        nationality,
        territory,
        age_kind,
        any_value(vintage) as vintage,
        -- Meant for the kinds 'all' and 'unknown', which have one value.
        max(value) as ageless_value,
        coalesce(bool_or(contains(flag, 'b')), false) as has_break_flag
    from {{ ref('int_observations') }}
    group by all
),

-- A file that states no date is at least as new as its data. The user's own go by loading order.
last_years as (
    select file_id, max(year) as last_year from {{ ref('int_loaded_years') }}
    where is_used
    group by file_id
),

files as (
    select distinct
        file_id,
        last_years.last_year,
        case
            when schedules.source != 'tidy'
                then coalesce(schedules.vintage::date, make_date(last_years.last_year, 12, 31))
        end as as_of
    from schedules
    inner join last_years using (file_id)
),

ordered_files as (
    select
        file_id,
        as_of,
        row_number() over (order by as_of, if(as_of is null, 0, last_year), file_id) as recency
    from files
)

select
    (row_number() over (
        order by
            schedules.file_id, schedules.geo, schedules.year, schedules.measure, schedules.sex,
            schedules.nationality, schedules.territory, schedules.age_kind
    ))::integer as schedule_id,
    schedules.* exclude (vintage),
    ordered_files.as_of,
    ordered_files.recency
from schedules
inner join ordered_files on schedules.file_id = ordered_files.file_id
-- Both sexes together say nothing new beside each of them, except for the newborn.
qualify
    schedules.sex != 'all' or schedules.age_kind = 'all' or schedules.measure in ('births', 'asfr')
    or count(*) over (
        partition by
            schedules.file_id, schedules.geo, schedules.year, schedules.measure,
            schedules.nationality, schedules.territory, schedules.age_kind
    ) < 3
