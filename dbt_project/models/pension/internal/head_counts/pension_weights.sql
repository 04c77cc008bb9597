select
    years.run,
    years.geo,
    years.policy,
    years.has_accounts,
    years.jump_off,
    years.year,
    sexes.sex,
    years.base_retirement_age,
    years.scheduled_age,
    list_transform(
        employment.employment_rates,
        lambda rate: least(greatest(rate + years.employment_shift, 0), 1)
    ) as weights
from {{ ref('pension_years') }} as years
cross join (values ('female'), ('male')) as sexes (sex)
left join {{ ref('pension_employment') }} as employment
    on
        case when years.weight_by_employment then years.geo end = employment.geo
        and sexes.sex = employment.sex
        and years.year between employment.first_year and employment.last_year
