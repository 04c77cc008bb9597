{{ config(materialized='ephemeral') }}

with passed_over as (
    select geo, year, checks.topic, source, checks.fault, checks.schedule_id, older.schedule_ids
    from {{ ref('int_schedule_checks') }} as checks
    inner join {{ ref('int_candidates') }} as older
        using (geo, year, measure, source, sex, nationality)
    where checks.fault is not null and older.detail = 'ages' and older.recency < checks.recency
),

-- A correction has been applied if the table in use has the same cell.
unapplied as (
    select passed_over.schedule_id
    from passed_over
    inner join {{ ref('int_cells') }} as later on passed_over.schedule_id = later.schedule_id
    anti join {{ ref('int_cells') }} as earlier
        on
            passed_over.schedule_ids = [earlier.schedule_id]
            and later.age_from = earlier.age_from
            and later.age_to = earlier.age_to
    where passed_over.source = 'tidy'
),

in_use as (
    select candidate_id from {{ ref('int_choices') }}
    union all
    select candidate_id from {{ ref('int_flow_choices') }}
),

earlier_tables as (
    select *, candidate_id in (select in_use.candidate_id from in_use) as is_in_use
    from {{ ref('int_candidates') }}
    where source = 'tidy' and detail != 'total'
),

-- A whole table without a sex is of use only for births, or to divide migrants by nationality.
divided_otherwise as (
    select later.geo, later.year, later.topic
    from {{ ref('int_schedule_checks') }} as later
    inner join earlier_tables as older using (geo, year, measure, source)
    where
        older.recency < later.recency
        and (
            later.fault is not null
            or (
                later.sex = 'all' and later.topic not in ('births', 'asfr')
                and (later.topic != 'migration' or later.nationality = 'all')
            )
        )
    group by later.schedule_id, later.geo, later.year, later.topic
    having
        bool_or(older.is_in_use)
        and not bool_or(older.sex = later.sex and older.nationality = later.nationality)
)

select
    geo,
    year,
    topic as measure,
    case
        when source != 'tidy'
            then 'A newer table from ' || source || ' was passed over: ' || fault || '.'
        when schedule_id in (select unapplied.schedule_id from unapplied)
            then 'A later file of yours is not whole; ages that match no earlier ones are not used.'
        else 'A later file of yours is not whole; its values replace the earlier file''s.'
    end as warning
from passed_over
union all
select
    geo,
    year,
    topic as measure,
    'Rows of a later file of yours are not used: give the same sex and nationality as the earlier.'
        as warning
from divided_otherwise
