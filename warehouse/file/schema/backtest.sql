-- What a backtest stores: for each model, area and jump-off one fit, and summaries of its forecast.
create schema backtest;

create table backtest.fits (
    model varchar not null,
    geo varchar not null,
    jump_off integer not null,
    horizon integer not null,
    trajectories integer not null,
    seed bigint not null,
    spec varchar not null,  -- resolved, as JSON
    notes varchar not null,  -- the fit's fallbacks, repairs and gaps, one per line
    version varchar not null,
    created_at timestamp not null  -- UTC
);

create table backtest.forecasts (
    model varchar not null,
    geo varchar not null,
    jump_off integer not null,
    year integer not null,
    indicator varchar not null,
    median double not null,
    lower_80 double not null,
    upper_80 double not null,
    lower_95 double not null,
    upper_95 double not null,
    quantiles double[] not null  -- of n, the i-th is at probability (i - 1/2) / n
);
