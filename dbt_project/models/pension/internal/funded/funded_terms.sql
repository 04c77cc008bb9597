select
    years.run,
    years.geo,
    years.policy,
    years.funded_rate,
    years.funded_share,
    years.stock_share,
    years.annuity_growth,
    coalesce(years.annuity_age, greatest(round(years.scheduled_age), 65))::integer as annuity_age,
    coalesce(
        years.base_replacement_rate,
        years.base_premium_rate / (1 - years.base_subsidy_share) / base.base_ratio
    ) as base_replacement_rate
from {{ ref('pension_years') }} as years
inner join {{ ref('pension_base_ratios') }} as base
    on years.run = base.run and years.policy = base.policy
where years.has_economy and years.year = years.last_year
