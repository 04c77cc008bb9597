{{ config(materialized='draft_table') }}

-- Rates for a few ages only, such as 55 to 64, would count everyone else as out of work.
with whole_years as (
    select
        geo,
        year
    from {{ ref('employment_rates') }}
    where age between 25 and 54 and employment_rate > 0
    group by geo, year
    having count(*) = 2 * 30
),

profiles as (
    select
        rates.geo,
        rates.sex,
        rates.year,
        list(rates.employment_rate order by rates.age) as employment_rates,
        any_value(law.retirement_age) as statutory_age
    from {{ ref('employment_rates') }} as rates
    inner join whole_years on rates.geo = whole_years.geo and rates.year = whole_years.year
    left join {{ ref('pension_law') }} as law
        on split_part(rates.geo, '-', 1) = law.geo and rates.year = law.year
    group by rates.geo, rates.sex, rates.year
)

select
    geo,
    sex,
    case when year = min(year) over in_time then 0 else year end as first_year,
    lead(year - 1, 1, 9999) over in_time as last_year,
    employment_rates,
    statutory_age
from profiles
window in_time as (partition by geo, sex order by year)
