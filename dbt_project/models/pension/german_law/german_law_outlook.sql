with years as (
    select
        *,
        -- The last year has no wage growth of its own, and repeats that of the year before.
        least(greatest(year, jump_off), last_year - 1) as simulated_year
    from {{ ref('pension_years') }}
    where has_accounts
)

select
    indicators.run,
    years.geo,
    years.policy,
    indicators.trajectory,
    years.year,
    case
        -- The pegged value of the next July follows this year's wages, and is known.
        when years.year = law.accounts_year then law.value_after / law.value_in_accounts_year
        when years.wage_growth is not null then 1 + years.wage_growth
        when years.year < years.jump_off then 1 + law.wage_growth
        else (1 + indicators.real_wage_growth::double) * (1 + indicators.inflation::double)
    end as wage_factor
from {{ source('sim', 'indicators') }} as indicators
inner join years on indicators.run = years.run and indicators.year = years.simulated_year
cross join {{ ref('german_law_constants') }} as law
