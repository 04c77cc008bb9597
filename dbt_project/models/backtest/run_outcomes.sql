with observations as materialized (
    select
        runs.run,
        runs.geo,
        observed.year,
        observed.year - runs.jump_off as horizon,
        observed.indicator,
        observed.value as observed
    from {{ ref('runs') }} as runs
    inner join {{ ref('observed_indicators') }} as observed
        on runs.geo = observed.geo and runs.jump_off <= observed.year
    where
        observed.value is not null
        -- The stocks of the jump-off are the run's input, not its forecast.
        and not (
            observed.year = runs.jump_off
            and regexp_matches(observed.indicator, '^(population|median_age|old_age_ratio)')
        )
),

-- As in forecast_quantiles, but only for the few years that have been observed.
summaries as (
    {% for name in forecast_indicator_names() %}
        {% set is_observed %}
            run in (select run from observations where indicator = '{{ name }}')
            and year in (select year from observations where indicator = '{{ name }}')
        {% endset %}
        {{ forecast_indicator_summary(name, is_observed) }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

forecasts as (
    select
        run,
        year,
        indicator,
        {{ forecast_summary_from_list() }}
    from summaries
)

select
    observations.*,
    forecasts.median,
    forecasts.lower_80,
    forecasts.upper_80,
    forecasts.lower_95,
    forecasts.upper_95,
    observations.observed between forecasts.lower_80 and forecasts.upper_80 as inside_80,
    observations.observed between forecasts.lower_95 and forecasts.upper_95 as inside_95
from observations
inner join forecasts using (run, year, indicator)
order by observations.run, observations.indicator, observations.year
