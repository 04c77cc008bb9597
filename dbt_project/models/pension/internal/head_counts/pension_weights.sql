{% set ages = pension_ages() %}
{% set every_month = forecast_numbers(12 * ages.earliest, 12 * ages.latest, 'age_in_months') %}

-- The retirement ages, in months, that a year can have: the scheduled one, the base age, and under
-- a link every higher one.
with cases as (
    select
        years.run,
        years.geo,
        years.policy,
        years.year,
        months.age_in_months,
        years.base_retirement_age,
        years.statutory_base_age,
        years.employment_shift,
        coalesce(years.employment_response, 1) as response
    from {{ ref('pension_years') }} as years
    cross join {{ every_month }} as months
    where
        years.weight_by_employment
        and case
            when years.retirement_link != 'none' and years.year >= years.link_from_year then true
            when
                years.year = years.jump_off
                and months.age_in_months = {{ pension_months('years.base_retirement_age') }}
                then true
            else months.age_in_months = {{ pension_months('years.scheduled_age') }}
        end
),

-- The rates were observed under the base age, give or take what the law changed between their year
-- and the jump-off.
delays as (
    select
        cases.*,
        employment.sex,
        employment.employment_rates as rates,
        cases.response * (
            cases.age_in_months - {{ pension_months(
                'cases.base_retirement_age'
                ~ ' + coalesce(employment.statutory_age - cases.statutory_base_age, 0)'
            ) }}
        ) / 12 as delay
    from cases
    inner join {{ ref('pension_employment') }} as employment
        on
            cases.geo = employment.geo
            and cases.year between employment.first_year and employment.last_year
),

-- From the earliest retirement age on, people work as those `delay` years younger did.
like_ages as (
    select
        *,
        list_transform(range({{ ages.latest }}), lambda age: case
            when age < {{ ages.earliest }} then age
            else least(greatest(age - delay, {{ ages.earliest - 1 }}), {{ var('open_age') - 1 }})
        end) as observed_ages
    from delays
)

select
    run,
    policy,
    year,
    sex,
    age_in_months,
    list_transform(observed_ages, lambda age: least(1, greatest(
        0,
        rates[floor(age)::integer + 1] * (1 - age % 1)
        + rates[floor(age)::integer + 2] * (age % 1)
        + employment_shift
    ))) as weights
from like_ages
