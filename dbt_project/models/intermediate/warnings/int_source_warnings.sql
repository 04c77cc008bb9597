{{ config(materialized='ephemeral') }}

with topics as (
    select measure, topic from {{ ref('measure_rules') }}
    where measure != 'mother_exposure'
),

whole_flows as (
    select
        geo,
        year,
        source,
        measure != 'net_migrants' as is_gross,
        sum(if(measure = 'emigrants', -total, total)) as balance
    from {{ ref('int_candidates') }}
    where
        measure in ('immigrants', 'emigrants', 'net_migrants')
        and detail = 'ages' and nationality = 'all' and sex != 'all'
    group by all
    having count(*) = if(is_gross, 4, 2)
),

chosen_flows as (
    select geo, year, source, sum(if(measure = 'emigrants', -total, total)) as balance
    from {{ ref('int_flow_choices') }}
    group by all
),

usable as (
    select geo, year, rules.topic, choices.source
    from {{ ref('int_choices') }} as choices
    inner join {{ ref('measure_rules') }} as rules using (measure)
    union
    select geo, year, 'migration' as topic, source from whole_flows
    union
    select geo, year, 'migration' as topic, source from {{ ref('int_flow_margins') }}
),

-- Births without the mother's age are what births_by_sex is made of, and lack nothing.
offered as (
    select
        geo,
        year,
        topic,
        source,
        bool_and(detail = 'total')
        and (geo, year, source) in (
            select (totals.geo, totals.year, totals.source)
            from {{ ref('int_migration_totals') }} as totals
        ) as has_totals_only,
        case
            when not bool_or(nationality = 'all') then 'it covers only some nationalities'
            when not bool_or(sex = 'all') then 'it covers one sex only'
            when not bool_or(detail != 'total')
                then if(topic = 'births', null, 'it has totals without ages')
            when not bool_or(detail = 'ages') then 'its age groups are too broad'
            when count(distinct sex) filter (where detail = 'ages' and sex != 'all') < 2
                then 'its ages are not given for each sex'
            when topic = 'migration' then 'one direction or nationality is missing'
            else 'it covers only some nationalities'
        end as shortfall
    from {{ ref('int_candidates') }}
    inner join topics using (measure)
    group by geo, year, topic, source
),

faults as (
    select geo, year, topic, source, min(fault) as fault
    from {{ ref('int_schedule_checks') }}
    semi join topics using (measure)
    where fault is not null
    group by all
)

select
    geo,
    year,
    topic as measure,
    case
        when topic = 'migration' and faults.fault is null and offered.has_totals_only
            then 'Known from ' || source || ' as yearly totals only, which migration_totals holds.'
        when
            faults.fault is null and offered.shortfall = 'its age groups are too broad'
            and geo in (select regions.geo from {{ ref('stg_regions') }} as regions)
            then 'Its age groups from ' || source || ' serve only a forecast by region.'
        else
            'Not used by age from ' || source || ': '
            || coalesce(faults.fault, offered.shortfall) || '.'
            || if(
                topic in ('deaths', 'exposure', 'asmr') and faults.fault like 'some ages%',
                ' Its single ages still serve a forecast of mortality alone.', ''
            )
    end as warning
from offered
full join faults using (geo, year, topic, source)
anti join usable using (geo, year, topic, source)
union all
select
    geo,
    year,
    'migration' as measure,
    'Not used by age from tidy: the less detailed of two tables with different balances.' as warning
from whole_flows
inner join chosen_flows using (geo, year, source)
where source = 'tidy' and abs(whole_flows.balance - chosen_flows.balance) > 1
