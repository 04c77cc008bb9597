select * from {{ ref('pension_balance') }}
union all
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
