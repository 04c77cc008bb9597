create table sim.deviance_residuals (
    run varchar, sex varchar, year integer, age integer,
    deaths double, expected_deaths double, residual double
);
create table sim.cohort_quantiles (
    run varchar, measure varchar, rate double, sex varchar, birth_year integer, age integer,
    trajectories integer, mean float, median float,
    lower_75 float, upper_75 float, lower_80 float, upper_80 float,
    lower_90 float, upper_90 float, lower_95 float, upper_95 float
);
create table sim.cohort_survival (
    run varchar, sex varchar, birth_year integer, trajectory integer, survival float[]
);
create table sim.portfolios (
    run varchar not null,
    portfolio varchar not null,
    discounting varchar not null,
    rate double,
    notes varchar not null,
    version varchar not null,
    created_at timestamp not null
);
create table sim.portfolio_members (
    run varchar, portfolio varchar, sex varchar, birth_year integer, start_age integer,
    indexation double, partner_share double, members double, pensions double
);
create table sim.portfolio_factors (
    run varchar, portfolio varchar, sex varchar, age integer, factor double, credibility double
);
create table sim.liabilities (
    run varchar, portfolio varchar, trajectory integer,
    trend_value double, interest_effect double, level_effect double, chance_effect double,
    shock_effect double, cash_flows float[]
);
create table backtest.mortality_fits as from backtest.fits limit 0;
create table backtest.mortality_forecasts as from backtest.forecasts limit 0;
