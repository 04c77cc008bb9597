select
    accounts.run,
    accounts.geo,
    accounts.policy,
    accounts.trajectory,
    accounts.year,
    accounts.retirement_age,
    accounts.premium_rate,
    accounts.benefit_level,
    accounts.subsidies / accounts.outlay as subsidy_share,
    accounts.subsidies / accounts.wage_bill as subsidy_rate,
    accounts.contributors,
    accounts.pensioners,
    accounts.outlay / accounts.wage_bill
    / (law.outlay / law.contributions * law.premium_rate) as outlay_index
from {{ ref('german_law_years') }} as accounts
cross join {{ ref('german_law_constants') }} as law
union all
-- The years before the accounts show the rates that were in force.
select
    years.run,
    years.geo,
    years.policy,
    unnest(range(1, years.trajectories + 1))::integer as trajectory,
    years.year,
    years.scheduled_age as retirement_age,
    years.statutory_premium_rate as premium_rate,
    1 as benefit_level,
    null as subsidy_share,
    null as subsidy_rate,
    null as contributors,
    null as pensioners,
    null as outlay_index
from {{ ref('pension_years') }} as years
where years.rule = 'german_law' and not years.has_accounts
