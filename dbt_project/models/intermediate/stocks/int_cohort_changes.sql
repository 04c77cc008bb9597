with steps as (
    select geo, year, sex, has_flows, coalesce(earlier_id, later_id) as pattern_id
    from {{ ref('int_stock_years') }}
    qualify has_flows and (
        measure = 'population_midyear' or place != 'published'
        or lead(place) over (partition by geo, sex, stretch order by year) != 'published'
    )
),

tables as (
    select choices.*
    from {{ ref('int_choices') }} as choices
    semi join steps using (geo, year)
    where choices.preference = 1 and choices.measure in ('deaths', 'asmr', 'asfr')
    qualify row_number() over (
        partition by geo, year, choices.sex, choices.measure = 'asfr'
        order by choices.measure = 'asmr'
    ) = 1
),

-- The year's own exposure is not known yet, so the ages of a published stock stand in for it.
at_risk as (
    select steps.*, standard.*, stocks.value + 1e-6 * standard.alive as persons
    from steps
    inner join {{ ref('int_stocks') }} as stocks on steps.pattern_id = stocks.candidate_id
    inner join {{ ref('int_standard_ages') }} as standard on stocks.age = standard.age
),

deaths as (
    select
        geo,
        year,
        sex,
        at_risk.age,
        at_risk.migration / sum(at_risk.migration) over (partition by geo, year) as migrant_share,
        at_risk.persons * at_risk.mortality * coalesce(
            cells.value * if(tables.measure = 'asmr', sum(at_risk.persons) over cell, 1)
            / sum(at_risk.persons * at_risk.mortality) over cell,
            1
        ) as deaths,
        case
            when tables.age_kind = 'reached' or at_risk.age = {{ var('open_age') }} then 1
            when at_risk.age = 0 then 0.85
            else 0.5
        end as younger_share
    from at_risk
    inner join tables using (geo, year, sex)
    left join {{ ref('int_candidate_cells') }} as cells
        on
            tables.candidate_id = cells.candidate_id
            and at_risk.age between cells.age_from and cells.age_to
    where tables.measure != 'asfr'
    window cell as (partition by tables.candidate_id, cells.age_from)
),

implied_births as (
    select geo, year, sum(at_risk.persons * rates.value) as births
    from tables
    inner join at_risk using (geo, year)
    inner join {{ ref('int_age_profiles') }} as rates using (candidate_id, age)
    where tables.measure = 'asfr' and tables.sex = 'all' and at_risk.sex = 'female'
    group by geo, year
),

counted_births as (
    select geo, year, total as births, male / nullif(total, 0) as share_of_boys
    from {{ ref('int_totals') }}
    where measure = 'births'
    qualify row_number() over (partition by geo, year order by source_rank, source) = 1
),

registered as (
    select geo, year, sex, age, sum(if(measure = 'emigrants', -value, value)) as net_migrants
    from {{ ref('int_flows') }}
    semi join steps using (geo, year)
    group by all
)

select
    geo,
    year,
    sex,
    age,
    coalesce(counted_births.births, implied_births.births) * (age = 0)::integer
    * {{ observed_share_of_births('sex', 'counted_births.share_of_boys') }}
    - deaths.deaths * deaths.younger_share
    - lag(deaths.deaths * (1 - deaths.younger_share), 1, 0)
        over (partition by geo, year, sex order by age) as natural_change,
    coalesce(registered.net_migrants, totals.net_migrants * deaths.migrant_share) as net_migrants
from deaths
left join registered using (geo, year, sex, age)
left join counted_births using (geo, year)
left join implied_births using (geo, year)
left join {{ ref('int_migration_totals') }} as totals using (geo, year)
