{# The rows of price_index_trajectories whose indicators meet `condition`. #}
{% macro forecast_price_levels(condition) %}
    with log_levels as (
        select
            run,
            trajectory,
            year,
            coalesce(sum(ln(1 + inflation::double)) over earlier_years, 0) as prices,
            coalesce(sum(ln(1 + real_wage_growth::double)) over earlier_years, 0) as real_wages,
            coalesce(sum(ln(1 + productivity_growth::double)) over earlier_years, 0) as productivity
        from {{ source('sim', 'indicators') }}
        where {{ condition }} and run in (select run from {{ ref('runs') }} where has_economy)
        window earlier_years as (
            partition by run, trajectory
            order by year
            rows between unbounded preceding and 1 preceding
        )
    )

    select
        log_levels.run,
        runs.geo,
        log_levels.trajectory,
        log_levels.year,
        exp(log_levels.prices) as price_index,
        exp(log_levels.prices + log_levels.real_wages) as wage_index,
        exp(log_levels.real_wages) as real_wage_index,
        exp(log_levels.productivity) as productivity_index
    from log_levels
    inner join {{ ref('runs') }} as runs on log_levels.run = runs.run
{% endmacro %}
