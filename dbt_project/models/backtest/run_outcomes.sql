select
    forecasts.run,
    forecasts.geo,
    forecasts.year,
    forecasts.year - runs.jump_off as horizon,
    forecasts.indicator,
    observed.value as observed,
    forecasts.median,
    forecasts.lower_80,
    forecasts.upper_80,
    forecasts.lower_95,
    forecasts.upper_95,
    observed.value between forecasts.lower_80 and forecasts.upper_80 as inside_80,
    observed.value between forecasts.lower_95 and forecasts.upper_95 as inside_95
from {{ ref('forecast_quantiles') }} as forecasts
inner join {{ ref('runs') }} as runs on forecasts.run = runs.run
inner join {{ ref('observed_indicators') }} as observed
    on
        forecasts.geo = observed.geo
        and forecasts.year = observed.year
        and forecasts.indicator = observed.indicator
where
    observed.value is not null
    -- The stocks of the jump-off are the run's input, not its forecast.
    and not (
        forecasts.year = runs.jump_off
        and regexp_matches(forecasts.indicator, '^(population|median_age|old_age_ratio)')
    )
order by forecasts.run, forecasts.indicator, forecasts.year
