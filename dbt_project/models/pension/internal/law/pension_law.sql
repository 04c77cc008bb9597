{{ config(materialized='draft_table') }}

{% set ages = pension_ages() %}

with laws as (
    select
        geo,
        any_value(dated_by) as dated_by,
        max(valid_from + case when dated_by = 'cohort' then years else 0 end) as fixed_until
    from {{ ref('statutory_retirement_ages') }}
    group by geo
),

-- On 1 January of year y, those aged k were born in y - k - 1.
cells as (
    select
        laws.geo,
        laws.fixed_until,
        calendar.year,
        ages.age,
        calendar.year - case when laws.dated_by = 'cohort' then ages.age + 1 else 0 end as dated
    from laws
    cross join {{ forecast_numbers(1900, 2400, 'year') }} as calendar
    cross join {{ forecast_numbers(ages.earliest, ages.latest - 1, 'age') }} as ages
),

-- The age that divides the population on 1 January as the cohorts' own ages do.
period_ages as (
    select
        cells.geo,
        cells.year,
        cells.fixed_until,
        {{ ages.earliest }} + sum(
            {{ pension_share_below('steps.years + steps.months / 12', 'cells.age') }}
        ) as retirement_age
    from cells
    asof inner join {{ ref('statutory_retirement_ages') }} as steps
        on cells.geo = steps.geo and cells.dated >= steps.valid_from
    group by cells.geo, cells.year, cells.fixed_until
),

subsidies as (
    select * from {{ ref('pension_calibration') }}
    where figure = 'subsidy_share'
),

pensions as (
    select * from {{ ref('pension_calibration') }}
    where figure = 'replacement_rate'
)

select
    period_ages.*,
    links.retirement_link,
    rates.premium_rate,
    subsidies.value as subsidy_share,
    pensions.value as replacement_rate
from period_ages
left join {{ ref('statutory_retirement_links') }} as links on period_ages.geo = links.geo
asof left join {{ ref('statutory_premium_rates') }} as rates
    on period_ages.geo = rates.geo and period_ages.year >= rates.valid_from
asof left join subsidies on period_ages.geo = subsidies.geo and period_ages.year >= subsidies.year
asof left join pensions on period_ages.geo = pensions.geo and period_ages.year >= pensions.year
