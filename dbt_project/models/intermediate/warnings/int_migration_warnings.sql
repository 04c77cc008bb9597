{{ config(materialized='ephemeral') }}

with residuals as (
    select
        years.*,
        births.* exclude (geo, year, source),
        (geo, year) not in (
            select (flows.geo, flows.year) from {{ ref('int_flow_choices') }} as flows
        ) as is_in_use
    from {{ ref('int_residual_years') }} as years
    inner join {{ ref('int_births') }} as births using (geo, year)
)

select
    geo,
    year,
    unnest([
        if(is_in_use, 'Net migration is the residual of the population accounts.', null),
        if(is_implied, 'The residual at age 0 rests on births implied by rates.', null),
        if(share_of_boys is null, 'The residual at age 0 assumes 105 boys to 100 girls.', null),
        if(to_population != 1, 'The residual scales births to the stocks'' territory.', null),
        if(is_in_doubt, 'The residual takes its two stocks (' || source || ') to agree.', null),
        if(jump > 0.01, 'The residual moves by over 1% of the population: a break?', null)
    ]) as warning
from residuals
where fault is null and not is_between_censuses
union all
select
    geo,
    year,
    unnest([
        'Net migration is what two censuses leave unexplained, spread over the years between; its '
        || 'ages and its ups and downs are unknown.',
        if(jump > 0.01, 'The residual moves by over 1% of the population: a break?', null)
    ]) as warning
from residuals
anti join {{ ref('int_migration_totals') }} using (geo, year)
where fault is null and is_between_censuses
union all
select geo, year, 'No residual: ' || fault || '.' as warning
from residuals
where fault is not null
union all
select geo, year, 'No residual: the population has a break (see known_breaks).' as warning
from {{ ref('int_stock_pairs') }}
where has_break
union all
select geo, year, 'The cohort accounts scale deaths to the stocks'' territory.' as warning
from {{ ref('int_cohort_accounts') }}
inner join {{ ref('int_stock_pairs') }} using (slice_id)
where is_rescaled and age = 0
union all
select geo, year, 'Nationalities were fitted to the flows from a coarser table.' as warning
from {{ ref('int_flow_margins') }}
where detail != 'ages' or sex = 'all' or has_groups
union all
select geo, year, 'Nationalities (' || source || ') were scaled to the flows.' as warning
from {{ ref('int_flow_margins') }}
where mismatch > 1e-6
union all
select geo, year, 'Nationality groups were not used: they do not add up to the flows.' as warning
from {{ ref('int_candidates') }}
semi join {{ ref('int_flow_choices') }} using (geo, year, measure)
anti join {{ ref('int_flow_margins') }} using (geo, year)
where nationality in {{ observed_foreign_groups() }}
