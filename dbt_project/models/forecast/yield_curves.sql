{{ config(
    post_hook="{{ forecast_describe_summary('nominal yield per year as a fraction, compounded yearly') }}"
) }}

with yields as (
    select
        runs.run,
        runs.geo,
        states.year,
        bonds.maturity,
        exp(
            -(
                bonds.intercept
                + bonds.slope_1 * states.term_factor_1
                + bonds.slope_2 * states.term_factor_2
            ) / bonds.maturity
        ) - 1 as zero_yield
    from {{ source('sim', 'indicators') }} as states
    inner join {{ source('sim', 'bond_coefficients') }} as bonds on states.run = bonds.run
    inner join {{ ref('runs') }} as runs on bonds.run = runs.run
    where states.term_factor_1 is not null
)

select
    run,
    geo,
    year,
    maturity,
    {{ forecast_summary('zero_yield::float') }}
from yields
group by run, geo, year, maturity
order by run, year, maturity
