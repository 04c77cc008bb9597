with parts as (
    select
        candidate_id,
        measure,
        joined_ages,
        open_age,
        has_groups,
        unnest(schedule_ids) as schedule_id
    from {{ ref('int_candidates') }}
    where
        candidate_id in (select choices.candidate_id from {{ ref('int_choices') }} as choices)
        or (detail != 'total' and measure in ('immigrants', 'emigrants', 'net_migrants'))
),

checks as (
    select * from {{ ref('int_schedule_checks') }}
    where fault is null
),

completed as (
    -- People of unknown age are spread in proportion to those of known age.
    select
        cells.schedule_id,
        cells.age_from,
        if(cells.age_from = checks.open_age, checks.oldest, cells.age_to) as age_to,
        cells.value + if(
            checks.to_spread = 0, 0, checks.to_spread * abs(cells.value) / checks.magnitude
        ) as value
    from {{ ref('int_cells') }} as cells
    inner join checks on cells.schedule_id = checks.schedule_id
    union all
    select schedule_id, open_age, oldest, open_rest
    from checks
    where ending = 'rest of total'
    union all
    -- The gaps that passed the checks hold nobody. Missing rates of death or work stay missing.
    select checks.schedule_id, every_age.age as age_from, every_age.age as age_to, 0 as value
    from checks
    inner join {{ observed_age_range() }} as every_age
        on every_age.age between checks.youngest and checks.oldest
    where
        checks.ages != {{ observed_ages('checks.youngest', 'checks.oldest') }}
        and checks.ending is null
        and checks.measure != 'asmr'
        and checks.topic != 'employment'
        and (checks.ages >> every_age.age) & 1 = 0
)

-- Parts with different age groups are added in the groups that they have in common.
select
    parts.candidate_id,
    parts.measure,
    min(completed.age_from)::integer as age_from,
    max(completed.age_to)::integer as age_to,
    sum(completed.value) as value,
    min(completed.age_from) >= parts.open_age as is_open,
    parts.has_groups or max(completed.age_to) > min(completed.age_from) as is_in_split
from completed
inner join parts on completed.schedule_id = parts.schedule_id
group by
    parts.candidate_id, parts.measure, parts.open_age, parts.has_groups,
    bit_count(~parts.joined_ages & {{ observed_ages(0, 'completed.age_from') }})
