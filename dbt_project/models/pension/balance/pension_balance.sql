with terms as (
    select
        years.*,
        base.base_ratio
    from {{ ref('pension_years') }} as years
    inner join {{ ref('pension_base_ratios') }} as base
        on years.run = base.run and years.policy = base.policy and years.part = base.part
    where
        list_contains({{ pension_rules_of('pension_balance') }}, years.rule)
        and base.base_ratio is not null
),

-- full_rate is the premium that would keep the benefit level at 1.
needs as (
    select
        counts.run,
        counts.geo,
        counts.policy,
        counts.part,
        counts.trajectory,
        counts.year,
        counts.retirement_age,
        counts.contributors,
        counts.pensioners,
        counts.pensioners / counts.contributors / terms.base_ratio as ageing,
        terms.planned_subsidy_share,
        terms.premium_share,
        terms.base_premium_rate,
        coalesce(terms.premium_cap, 'infinity') as premium_cap,
        coalesce(terms.benefit_floor, 0) as benefit_floor,
        -- A subsidy that is not known is one that does not change.
        terms.base_premium_rate * ageing
        * coalesce((1 - terms.planned_subsidy_share) / (1 - terms.base_subsidy_share), 1)
            as full_rate
    from {{ ref('pension_head_counts') }} as counts
    inner join terms
        on
            counts.run = terms.run
            and counts.policy = terms.policy
            and counts.part = terms.part
            and counts.year = terms.year
    -- An area that emigration has emptied has no premium, and policy_notes says so.
    where not counts.has_accounts and least(counts.contributors, counts.pensioners) > 0
),

split as (
    select
        *,
        premium_share * full_rate + (1 - premium_share) * base_premium_rate as split_rate
    from needs
),

-- A floor raises the premium and a cap lowers the benefit. Where both bind, the state pays.
bounded as (
    select
        *,
        least(greatest(split_rate, benefit_floor * full_rate), premium_cap) as premium_rate,
        greatest(premium_rate / full_rate, benefit_floor) as benefit_level,
        benefit_level * full_rate / (1 - planned_subsidy_share) as outlay_rate
    from split
)

select
    run,
    geo,
    policy,
    part,
    trajectory,
    year,
    retirement_age,
    premium_rate,
    benefit_level,
    1 - premium_rate / outlay_rate as subsidy_share,
    outlay_rate - premium_rate as subsidy_rate,
    contributors,
    pensioners,
    benefit_level * ageing as outlay_index
from bounded
