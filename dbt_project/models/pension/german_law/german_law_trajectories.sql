select
    run,
    geo,
    policy,
    trajectory,
    year,
    retirement_age,
    premium_rate,
    benefit_level,
    subsidies / outlay as subsidy_share,
    subsidies / wage_bill as subsidy_rate
from {{ ref('german_law_accounts') }}
union all
-- The years before the accounts show the rates that were in force.
select
    years.run,
    years.geo,
    years.policy,
    indicators.trajectory,
    years.year,
    years.scheduled_age as retirement_age,
    years.statutory_premium_rate as premium_rate,
    1 as benefit_level,
    null as subsidy_share,
    null as subsidy_rate
from {{ ref('pension_years') }} as years
inner join {{ source('sim', 'indicators') }} as indicators
    on years.run = indicators.run and years.year = indicators.year
where years.rule = 'german_law' and not years.has_accounts
