with outcomes as (
    select
        forecasts.*,
        observed.value as observed,
        -- A balance can be zero or change sign, so an error relative to it means nothing.
        case when forecasts.indicator != 'net_migrants' then nullif(observed.value, 0) end as scale
    from {{ source('backtest', 'forecasts') }} as forecasts
    inner join {{ ref('observed_indicators') }} as observed
        on
            forecasts.geo = observed.geo
            and forecasts.year = observed.year
            and forecasts.indicator = observed.indicator
    where observed.value is not null
    union all
    select
        forecasts.*,
        observed.value as observed,
        nullif(observed.value, 0) as scale
    from {{ source('mortality_backtest', 'mortality_forecasts') }} as forecasts
    inner join {{ ref('mortality_outcomes') }} as observed using (geo, jump_off, year, indicator)
),

grid as (
    select
        * exclude (quantiles),
        unnest(quantiles) as quantile,
        (unnest(range(len(quantiles))) + 0.5::double) / len(quantiles) as probability
    from outcomes
),

-- The CRPS is twice the quantile loss, integrated over all probabilities.
scored as (
    select
        * exclude (quantile, probability),
        2 * avg(((observed < quantile)::integer - probability) * (quantile - observed)) as crps
    from grid
    group by all
)

select
    model,
    geo,
    jump_off,
    year,
    year - jump_off as horizon,
    indicator,
    observed,
    median,
    lower_80,
    upper_80,
    lower_95,
    upper_95,
    observed between lower_80 and upper_80 as inside_80,
    observed between lower_95 and upper_95 as inside_95,
    (median - observed) / scale as error,
    -- Winkler's score: the width, plus 2 / alpha times the distance by which the interval misses.
    (upper_80 - lower_80 + 10 * greatest(lower_80 - observed, observed - upper_80, 0))
    / scale as interval_score,
    crps / scale as crps
from scored
