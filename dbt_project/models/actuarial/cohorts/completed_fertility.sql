{{ config(post_hook="{{ forecast_describe_summary('children per woman') }}") }}

{% set first_age, last_age = 15, 49 %}

with future as (
    select * from {{ source('actuarial', 'cohort_quantiles') }}
    where measure = 'births'
),

past as (
    select
        runs.run,
        rates.year - rates.age as birth_year,
        sum(rates.asfr) as children,
        count(*) filter (where rates.age between {{ first_age }} and {{ last_age }}) as ages
    from {{ ref('runs') }} as runs
    inner join {{ ref('fertility_rates') }} as rates
        on runs.geo = rates.geo and runs.jump_off > rates.year
    where rates.asfr is not null and runs.run in (select future.run from future)
    group by runs.run, birth_year
),

cohorts as (
    select
        run,
        birth_year,
        future.* exclude (run, birth_year),
        coalesce(past.children, 0) as children,
        coalesce(past.ages, 0) as observed_ages
    from future
    full join past using (run, birth_year)
)

select
    runs.run,
    runs.geo,
    cohorts.birth_year,
    cohorts.children as observed,
    {{ forecast_summary_each('cohorts.children + coalesce(cohorts.%s, 0)') }}
from cohorts
inner join {{ ref('runs') }} as runs on cohorts.run = runs.run
where
    -- No year of childbearing is missing: before the jump-off, nor after the horizon.
    cohorts.observed_ages
    = greatest(least(runs.jump_off - cohorts.birth_year, {{ last_age + 1 }}) - {{ first_age }}, 0)
    and (cohorts.mean is not null or runs.jump_off - cohorts.birth_year > {{ last_age }})
