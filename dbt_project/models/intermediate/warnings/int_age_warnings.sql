{{ config(materialized='ephemeral') }}

with used as (
    select candidate_id from {{ ref('int_choices') }}
    where preference = 1 and measure = 'population'
    union
    select unnest([counts_id, rates_id]) from {{ ref('int_rate_choices') }}
    union
    select first_id from {{ ref('int_exposure_choices') }}
    union
    select candidate_id from {{ ref('int_flow_choices') }}
),

candidates as (
    select candidates.*, rules.age_kind as wanted_kind, rules.oldest, rules.topic
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('measure_rules') }} as rules on candidates.measure = rules.measure
    semi join used on candidates.candidate_id = used.candidate_id
),

parts as (
    select geo, year, topic, unnest(schedule_ids) as schedule_id from candidates
)

select
    geo,
    year,
    topic as measure,
    unnest([
        if(has_groups, 'Age groups were split into single years.', null),
        if(
            open_age < 80 and topic in ('population', 'exposure', 'deaths', 'asmr'),
            'With an open group below 80, life expectancy can be off by a year or more.',
            null
        ),
        case
            when open_age < oldest
                then 'The open group ' || open_age || '+ was split into single years.'
        end,
        case
            when age_kind != wanted_kind
                then 'Ages ' || age_kind || ' were converted to ages ' || wanted_kind || '.'
        end
    ]) as warning
from candidates
union all
select
    parts.geo,
    parts.year,
    parts.topic,
    unnest([
        case when checks.geo != parts.geo then 'Summed from the area''s parts.' end,
        case
            when checks.to_spread != 0
                then 'People of unknown age, or only in the total, were spread over the ages.'
        end,
        case checks.ending
            when 'last age is open' then 'The last age has no "+" but was read as an open group.'
            when 'rest of total' then 'The oldest were taken as the total less the other ages.'
        end,
        case
            when checks.ending is null and checks.ages & checks.needed_ages != checks.needed_ages
                then 'Missing ages were read as zero, as the others add up to the total.'
        end
    ]) as warning
from parts
inner join {{ ref('int_schedule_checks') }} as checks on parts.schedule_id = checks.schedule_id
