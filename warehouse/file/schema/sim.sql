-- What a run stores. Every table has a `run` column; trajectories count from 1.
create schema sim;

create table sim.runs (
    run varchar not null,
    geo varchar not null,
    model varchar not null,
    jump_off integer not null,
    horizon integer not null,
    trajectories integer not null,
    seed bigint not null,
    spec varchar not null,  -- resolved, as JSON
    assumptions varchar not null,  -- as given to --assume, separated by spaces
    version varchar not null,
    input_fingerprint varchar not null,
    has_cells boolean not null,  -- false with --summaries-only
    has_economy boolean not null,
    rate_sample integer not null,  -- trajectories behind rate and migration quantiles
    created_at timestamp not null,  -- UTC
    label varchar default '',
    is_central boolean default false,
    assumption_table varchar default ''  -- its name; the rows are among the inputs
);

-- Every fallback, repair and gap that the run met.
create table sim.notes (
    run varchar, position integer, component varchar, note varchar,
    is_routine boolean default false
);

-- `passed` is NULL where the data do not allow the check.
create table sim.checks (
    run varchar, position integer, "check" varchar, passed boolean, detail varchar
);

-- The observations that the fit read, each as Parquet, so that the run can be repeated.
create table sim.inputs (run varchar, name varchar, parquet blob);

-- The values of `source` among those observations.
create table sim.sources (run varchar, source varchar);

create table sim.parameters (
    run varchar, component varchar, series varchar, parameter varchar,
    value double, std_error double
);

-- The value that each trajectory drew, where the spec has parameter uncertainty.
create table sim.drawn_parameters (
    run varchar, component varchar, series varchar, parameter varchar,
    trajectory integer, value double
);

-- `series` is an index, or `level` or `noise` (a standard deviation). `sex` and `nationality`
-- are `all` where the model does not tell them apart.
create table sim.loadings (
    run varchar, component varchar, series varchar,
    sex varchar, age integer, nationality varchar, loading double
);

-- Observed less fitted, on the scale of the link.
create table sim.residuals (
    run varchar, component varchar, year integer,
    sex varchar, age integer, nationality varchar, residual double
);

-- `test` is adf or kpss, each also with _trend; or acf or pacf, with a row per lag and no p-value.
create table sim.diagnostics (
    run varchar, component varchar, series varchar, test varchar,
    lag integer, statistic double, p_value double
);

create table sim.index_history (
    run varchar, component varchar, series varchar, year integer, value double
);

-- path[1] belongs to the jump-off year.
create table sim.index_paths (
    run varchar, component varchar, series varchar, trajectory integer, path float[]
);

-- Persons on 1 January. A column per age is the fastest layout to write and to sum.
create table sim.cells (
    run varchar, trajectory integer, year integer, sex varchar,
    age_0 float, age_1 float, age_2 float, age_3 float, age_4 float, age_5 float,
    age_6 float, age_7 float, age_8 float, age_9 float, age_10 float, age_11 float,
    age_12 float, age_13 float, age_14 float, age_15 float, age_16 float, age_17 float,
    age_18 float, age_19 float, age_20 float, age_21 float, age_22 float, age_23 float,
    age_24 float, age_25 float, age_26 float, age_27 float, age_28 float, age_29 float,
    age_30 float, age_31 float, age_32 float, age_33 float, age_34 float, age_35 float,
    age_36 float, age_37 float, age_38 float, age_39 float, age_40 float, age_41 float,
    age_42 float, age_43 float, age_44 float, age_45 float, age_46 float, age_47 float,
    age_48 float, age_49 float, age_50 float, age_51 float, age_52 float, age_53 float,
    age_54 float, age_55 float, age_56 float, age_57 float, age_58 float, age_59 float,
    age_60 float, age_61 float, age_62 float, age_63 float, age_64 float, age_65 float,
    age_66 float, age_67 float, age_68 float, age_69 float, age_70 float, age_71 float,
    age_72 float, age_73 float, age_74 float, age_75 float, age_76 float, age_77 float,
    age_78 float, age_79 float, age_80 float, age_81 float, age_82 float, age_83 float,
    age_84 float, age_85 float, age_86 float, age_87 float, age_88 float, age_89 float,
    age_90 float, age_91 float, age_92 float, age_93 float, age_94 float, age_95 float,
    age_96 float, age_97 float, age_98 float, age_99 float, age_100 float, age_101 float,
    age_102 float, age_103 float, age_104 float, age_105 float, age_106 float, age_107 float,
    age_108 float, age_109 float, age_110 float
);

-- Persons of both sexes when only `component` varies and the other two follow their mean.
create table sim.isolated_cells as
select run, null::varchar as component, * exclude (run, sex) from sim.cells;

-- What a run without cells keeps of them.
create table sim.isolated_indicators (
    run varchar, component varchar, trajectory integer, year integer,
    population float, old_age_ratio float
);

-- Flows are NULL in the last year, and the economy is NULL in a run without one.
create table sim.indicators (
    run varchar, trajectory integer, year integer,
    population double, births double, deaths double, net_migrants double,
    population_0_19 float, population_20_64 float,
    population_65_plus float, population_67_plus float,
    median_age float, median_age_female float, median_age_male float,
    tfr float, e0_female float, e0_male float, e65_female float, e65_male float,
    cohort_e65_female float, cohort_e65_male float,
    -- Emigrants drawn for a cohort too small to supply them, and taken from the others.
    reassigned_emigrants float,
    productivity_growth float, real_wage_growth float,
    inflation float, expected_inflation float,
    short_rate float, stock_return float, bond_return float,
    -- The state of the yield curve on 1 January.
    term_factor_1 float, term_factor_2 float
);

-- Net migrants per year, where the model has nationalities. path[1] is the jump-off year's.
create table sim.nationality_paths (
    run varchar, nationality varchar, trajectory integer, path float[]
);

-- `measure` is asmr, asfr (sex `female`), or the life table's qx, lx (radix 1) or ex.
create table sim.rate_quantiles (
    run varchar, measure varchar, year integer, sex varchar, age integer,
    mean double, median double,
    lower_75 double, upper_75 double, lower_80 double, upper_80 double,
    lower_90 double, upper_90 double, lower_95 double, upper_95 double
);

-- Net migrants by group of age reached; `age_to` is NULL for the open group.
create table sim.migration_quantiles (
    run varchar, year integer, nationality varchar, sex varchar, age_from integer, age_to integer,
    mean double, median double,
    lower_75 double, upper_75 double, lower_80 double, upper_80 double,
    lower_90 double, upper_90 double, lower_95 double, upper_95 double
);

-- Runs with an economy: survival[k] is the chance that someone of either sex who turns 65 on
-- 1 January of `year` (J..J+H-1) lives k more years, k = 1..45, at the cohort's own rates.
create table sim.retiree_survival (run varchar, trajectory integer, year integer, survival float[]);

-- A zero bond's log price is intercept + slope_1 * term_factor_1 + slope_2 * term_factor_2.
-- Maturities are 1..100 years.
create table sim.bond_coefficients (
    run varchar, maturity integer, intercept double, slope_1 double, slope_2 double
);

-- Both orders of each pair. `origin` is estimated, pinned, model or "not estimable".
create table sim.shock_correlations (
    run varchar, shock varchar, other_shock varchar, correlation double, origin varchar
);
