{{ config(
    post_hook="{{ forecast_describe_summary('nominal yield per year as a fraction, compounded yearly') }}"
) }}

{% set preview %}
    run = {{ first_run('has_economy') }} and year = {{ first_run('has_economy', 'jump_off') }}
{% endset %}

{% call(in_part, _) with_preview(preview, order='run, year, maturity') %}
    with states as (
        select * from {{ source('sim', 'indicators') }}
        where term_factor_1 is not null and {{ in_part }}
    ),

    yields as (
        select
            states.run,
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
        from states
        inner join {{ source('sim', 'bond_coefficients') }} as bonds on states.run = bonds.run
        inner join {{ ref('runs') }} as runs on bonds.run = runs.run
    )

    select
        run,
        geo,
        year,
        maturity,
        {{ forecast_summary('zero_yield::float') }}
    from yields
    group by run, geo, year, maturity
{% endcall %}
