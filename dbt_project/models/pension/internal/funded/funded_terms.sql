select
    years.run,
    years.geo,
    years.policy,
    years.funded_rate,
    years.funded_share,
    years.stock_share,
    years.annuity_growth,
    coalesce(years.annuity_age, greatest(round(years.scheduled_age), 65))::integer as annuity_age,
    years.base_replacement_rate
from {{ ref('pension_years') }} as years
where years.has_economy and years.year = years.last_year
