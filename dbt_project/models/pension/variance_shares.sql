{% set indicators = ['population', 'old_age_ratio', 'premium_rate'] %}
{% set order = 'run, indicator, year, component' %}

{% call(in_part, _) with_preview('run = ' ~ first_run(), order) %}
    with ages as (
        select
            run,
            year,
            scheduled_age
        from {{ ref('pension_years') }}
        where policy = 'constant_benefit'
    ),

    -- For a constant benefit, the premium is in proportion to pensioners per contributor.
    outcomes as (
        select
            cells.run,
            cells.year,
            cells.component,
            {{ forecast_age_sum() }} as population,
            {{ forecast_age_sum(65) }} / nullif({{ forecast_age_sum(20, 64) }}, 0) as old_age_ratio,
            case
                when ages.scheduled_age is not null
                    then
                        {{ forecast_age_sum(pension_ages().entry) }}
                        / nullif(
                            {{ pension_juniors() }}
                            + {{ pension_seniors_below('ages.scheduled_age') }},
                            0
                        ) - 1
            end as premium_rate
        from (select * from {{ source('sim', 'isolated_cells') }} where {{ in_part }}) as cells
        left join ages on cells.run = ages.run and cells.year = ages.year
        union all
        select
            run,
            year,
            component,
            population,
            old_age_ratio,
            null as premium_rate
        from {{ source('sim', 'isolated_indicators') }}
        where {{ in_part }}
    ),

    variances as (
        select
            run,
            year,
            component,
            [var_samp(population), var_samp(old_age_ratio), var_samp(premium_rate)] as by_indicator
        from outcomes
        group by run, year, component
    ),

    shares as (
        select
            variances.run,
            variances.year,
            {{ indicators }}[steps.step] as indicator,
            variances.component,
            variances.by_indicator[steps.step] as variance,
            sum(variance) over (partition by variances.run, variances.year, steps.step) as total
        from variances
        cross join {{ forecast_numbers(1, indicators | length, 'step') }} as steps
    )

    select
        shares.run,
        runs.geo,
        shares.year,
        shares.indicator,
        shares.component,
        shares.variance / shares.total as share
    from shares
    inner join {{ ref('runs') }} as runs on shares.run = runs.run
    where shares.total > 0
{% endcall %}
