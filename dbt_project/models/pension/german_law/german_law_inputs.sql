-- Money is in billions of euros. Nothing here depends on the premium rate or the pension value.
select
    indices.run,
    indices.geo,
    indices.policy,
    indices.trajectory,
    indices.year,
    indices.retirement_age,
    indices.head_counts,
    terms.enacted_value,
    terms.enacted_rate,
    terms.private_provision,
    terms.lowest_reserve,
    terms.highest_reserve,
    terms.is_pegged,
    terms.stays_pegged,
    terms.is_refunded,
    terms.lowest_level,
    terms.premium_cap,
    terms.other_contributions,

    -- § 68(2) and (4): last year's growth of wages, and of pensioners per contributor.
    indices.earlier_wage_factor * (
        1 + terms.sustainability_weight * (1 - indices.earlier_ratio_factor)
    ) as wage_and_sustainability_factor,

    -- § 154a: gross pay as a pension value, scaled so that the known value is at the pegged level.
    law.value_in_accounts_year / law.pegged_level * indices.earlier_wages
    / (1 - (law.premium_rate + law.other_contributions) / 2)
    / (1 - terms.health_change / (1 - law.pensioners_contributions)) as gross_pay,

    -- § 213(2): the general subsidy follows wages and the rate.
    law.general_subsidy / law.premium_rate * indices.earlier_wages as subsidy_per_rate,

    -- § 213(3) and (4): the additional subsidy follows VAT, and its top-up last year's wage bill.
    -- What remains of the subsidies is the miners'.
    law.additional_subsidy * coalesce(terms.vat_index, indices.bill)
    + law.top_up_subsidy * indices.earlier_wages * indices.earlier_contributors
    + (law.subsidies - law.general_subsidy - law.additional_subsidy - law.top_up_subsidy)
    * indices.bill as indexed_subsidies,

    law.contributions / law.premium_rate * indices.bill as wage_bill,
    (law.income - law.contributions - law.subsidies) * indices.bill as other_income,
    (law.pensions * (1 + terms.health_change) + law.pensioners_health) * indices.pensioner_index
    / ((law.value_before + law.value_in_accounts_year) / 2) as outlay_per_value,
    (law.outlay - law.pensions - law.pensioners_health) * indices.bill as other_outlay
from {{ ref('german_law_indices') }} as indices
inner join {{ ref('german_law_terms') }} as terms
    on indices.run = terms.run and indices.policy = terms.policy and indices.year = terms.year
cross join {{ ref('german_law_constants') }} as law
