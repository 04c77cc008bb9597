-- What is stored for actuaries: fits by likelihood, cohorts, valuations and backtests of mortality.

-- The cells that a fit by likelihood gave weight.
create table sim.deviance_residuals (
    run varchar, sex varchar, year integer, age integer,
    deaths double, expected_deaths double, residual double
);

-- From the jump-off on. `measure` is qx, lx (1 at the jump-off), ex, annuity (at the interest
-- `rate`), or births (all that are still to come, at the `age` of the jump-off).
create table sim.cohort_quantiles (
    run varchar, measure varchar, rate double, sex varchar, birth_year integer, age integer,
    trajectories integer, mean float, median float,
    lower_75 float, upper_75 float, lower_80 float, upper_80 float,
    lower_90 float, upper_90 float, lower_95 float, upper_95 float
);

-- survival[1] is 1, and belongs to the jump-off.
create table sim.cohort_survival (
    run varchar, sex varchar, birth_year integer, trajectory integer, survival float[]
);

create table sim.portfolios (
    run varchar not null,
    portfolio varchar not null,
    discounting varchar not null,  -- flat, curve or own_yields
    rate double,  -- if flat
    notes varchar not null,  -- one per line
    version varchar not null,
    created_at timestamp not null  -- UTC
);

-- Members who are alike but for their pensions, which are summed.
create table sim.portfolio_members (
    run varchar, portfolio varchar, sex varchar, birth_year integer, start_age integer,
    indexation double, partner_share double, members double, pensions double
);

-- The fund's death rates over the area's.
create table sim.portfolio_factors (
    run varchar, portfolio varchar, sex varchar, age integer, factor double, credibility double
);

-- The present value is `trend_value` plus the effects of interest, level and chance.
-- cash_flows[1] is paid on the day of the jump-off.
create table sim.liabilities (
    run varchar, portfolio varchar, trajectory integer,
    trend_value double, interest_effect double, level_effect double, chance_effect double,
    shock_effect double, cash_flows float[]
);

-- Apart from the backtests of whole populations, so that neither kind replaces the other.
create table backtest.mortality_fits as from backtest.fits limit 0;
create table backtest.mortality_forecasts as from backtest.forecasts limit 0;
