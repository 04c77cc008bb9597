with curves as (
    select
        run,
        list(struct_pack(intercept, slope_1, slope_2) order by maturity) as bonds
    from {{ source('sim', 'bond_coefficients') }}
    where maturity <= {{ var('open_age') - 65 }}
    group by run
),

-- Survival is stored from 65, so a later retiree's is that of the year in which they were 65.
retirees as (
    select
        capital.*,
        curves.bonds,
        list_prepend(1, lives.survival)[capital.annuity_age - 64:] as alive
    from {{ ref('funded_capital') }} as capital
    inner join {{ source('sim', 'retiree_survival') }} as lives
        on
            capital.run = lives.run
            and capital.trajectory = lives.trajectory
            and capital.year - capital.annuity_age + 65 = lives.year
    inner join curves on capital.run = curves.run
    where capital.term_factor_1 is not null
)

-- The annuity pays at the start of each year of life, and is priced without costs or margin.
select
    run,
    policy,
    trajectory,
    year,
    years_saved,
    1 + list_sum(list_transform(
        range(1, len(alive)),
        lambda k: alive[k + 1] * exp(
            k * ln(1 + annuity_growth) + bonds[k].intercept
            + bonds[k].slope_1 * term_factor_1 + bonds[k].slope_2 * term_factor_2
        )
    )) / alive[1] as annuity_price,
    capital_in_wages / annuity_price as replacement_rate
from retirees
