with indices as (
    select
        indicators.run,
        terms.policy,
        indicators.trajectory,
        indicators.year,
        terms.funded_rate,
        terms.annuity_age,
        terms.annuity_growth,
        terms.annuity_age - {{ pension_ages().entry }} - 1 as earlier_working_years,
        -- The fund is rebalanced every year.
        product(
            (
                1 + terms.stock_share * indicators.stock_return
                + (1 - terms.stock_share) * indicators.bond_return
            ) / (1 + indicators.real_wage_growth::double) / (1 + indicators.inflation::double)
        ) over so_far as fund_in_wages,
        lead(indicators.term_factor_1) over so_far as term_factor_1,
        lead(indicators.term_factor_2) over so_far as term_factor_2
    from {{ source('sim', 'indicators') }} as indicators
    inner join {{ ref('funded_terms') }} as terms on indicators.run = terms.run
    where indicators.stock_return is not null
    window so_far as (
        partition by indicators.run, terms.policy, indicators.trajectory
        order by indicators.year
    )
)

-- Savings are paid in at the end of each year, from the entry age or the jump-off on.
select
    run,
    policy,
    trajectory,
    year + 1 as year,
    annuity_age,
    annuity_growth,
    term_factor_1,
    term_factor_2,
    count(*) over working_life as years_saved,
    funded_rate * fund_in_wages * sum(1 / fund_in_wages) over working_life as capital_in_wages
from indices
window working_life as (
    partition by run, policy, trajectory
    order by indices.year
    rows between earlier_working_years preceding and current row
)
