select
    run,
    geo,
    policy,
    trajectory,
    year,
    retirement_age,
    premium_rate,
    benefit_level,
    subsidy_share,
    subsidy_rate
from {{ ref('pension_results') }}
