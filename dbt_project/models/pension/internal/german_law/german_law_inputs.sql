with terms as (
    select
        *,
        german_law as law,
        case
            when year >= acts_from
                then {{ pension_scheduled('other_contributions_by_year', 'year') }}
        end as own_contributions,
        coalesce(own_contributions, german_law.other_contributions) as other_contributions,
        -- A change is taken to be one of health insurance: pensioners and the scheme pay half each.
        (other_contributions - german_law.other_contributions) / 2 as health_change
    from {{ ref('pension_years') }}
    where has_accounts
),

indices as (
    select
        indices.*,
        terms.* exclude (run, geo, policy, year, retirement_age),
        indices.wages * indices.contributors as bill
    from {{ ref('german_law_indices') }} as indices
    inner join terms
        on indices.run = terms.run and indices.policy = terms.policy and indices.year = terms.year
)

-- Money is in billions of euros. Nothing here depends on the premium rate or the pension value.
select
    run,
    geo,
    policy,
    trajectory,
    year,
    retirement_age,
    case year - law.accounts_year
        when 0 then law.value_in_accounts_year
        when 1 then law.value_after
    end as known_value,
    earlier_wage_factor * (
        1 + law.sustainability_weight * (1 - earlier_ratio_factor)
    ) as wage_and_sustainability_factor,
    year <= pegged_until as is_pegged,
    year < pegged_until as stays_pegged,
    peg_is_refunded,
    greatest(
        case when year <= pegged_until then pegged_level else 0 end,
        coalesce(benefit_floor, 0) * law.pegged_level
    ) as lowest_level,
    coalesce(premium_cap, 'infinity') as premium_cap,
    other_contributions,
    -- Gross pay as a pension value, scaled so that the known value is at the pegged level.
    law.value_in_accounts_year / law.pegged_level * earlier_wages
    / (1 - (law.premium_rate + law.other_contributions) / 2)
    / (1 - health_change / (1 - law.pensioners_contributions)) as gross_pay,
    law.contributions / law.premium_rate * bill as wage_bill,
    law.general_subsidy / law.premium_rate * earlier_wages as subsidy_per_rate,
    law.additional_subsidy * coalesce(pow(1 + vat_growth, year - law.accounts_year), bill)
    + law.top_up_subsidy * earlier_wages * earlier_contributors
    + (law.subsidies - law.general_subsidy - law.additional_subsidy - law.top_up_subsidy)
    * bill as indexed_subsidies,
    (law.income - law.contributions - law.subsidies) * bill as other_income,
    (law.pensions * (1 + health_change) + law.pensioners_health) * pensioners
    / ((law.value_before + law.value_in_accounts_year) / 2) as outlay_per_value,
    (law.outlay - law.pensions - law.pensioners_health) * bill as other_outlay
from indices
