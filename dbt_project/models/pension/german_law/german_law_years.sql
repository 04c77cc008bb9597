with paths as (
    select
        paths.*,
        greatest(runs.jump_off - paths.accounts_year, 0) + 1 as first_step,
        -- The level of the accounts year. That of a later jump-off would hide a policy's own peg.
        paths.states[2].pension_value
        / internal.sgb6_154a_net_pay(paths.years[1], paths.states[2].premium_rate) as base_level
    from {{ ref('german_law_paths') }} as paths
    inner join {{ ref('runs') }} as runs on paths.run = runs.run
),

years as (
    select
        paths.run,
        paths.geo,
        paths.policy,
        paths.trajectory,
        paths.accounts_year + steps.step - 1 as year,
        paths.years[steps.step] as given,
        paths.head_counts[steps.step] as head_counts,
        paths.states[steps.step] as opening,
        paths.states[steps.step + 1] as closing,
        paths.base_level
    from paths
    cross join {{ ref('forecast_steps') }} as steps
    where steps.step between paths.first_step and len(paths.years)
),

flows as (
    select
        *,
        closing['pension_value']
        / internal.sgb6_154a_net_pay(given, closing['premium_rate']) as level_before_tax,
        closing['premium_rate'] * given['wage_bill'] as contributions,
        closing['premium_rate'] * given['subsidy_per_rate'] as general_subsidy,
        given['outlay_per_value'] / 2 * (
            opening['pension_value'] * opening['refunded_share']
            + closing['pension_value'] * closing['refunded_share']
        ) as refund,
        general_subsidy + given['indexed_subsidies'] + refund + closing['cap_subsidy'] as subsidies,
        given['outlay_per_value'] / 2 * (opening['pension_value'] + closing['pension_value'])
        + given['other_outlay'] as outlay
    from years
)

select
    run,
    geo,
    policy,
    trajectory,
    year,
    given['retirement_age'] as retirement_age,
    closing['premium_rate'] as premium_rate,
    closing['pension_value'] as pension_value,
    level_before_tax,
    level_before_tax / base_level as benefit_level,
    given['wage_bill'] as wage_bill,
    contributions,
    subsidies,
    refund,
    closing['cap_subsidy'] as cap_subsidy,
    contributions + subsidies + given['other_income'] as income,
    outlay,
    closing['reserve'] as reserve,
    12 * closing['reserve'] / (outlay - general_subsidy - refund) as reserve_months,
    head_counts['contributors'] as contributors,
    head_counts['pensioners'] as pensioners
from flows
