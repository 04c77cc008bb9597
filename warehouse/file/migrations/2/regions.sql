create table sim.regions (
    run varchar, geo varchar, name varchar, parent varchar, division varchar,
    stocks varchar, births varchar, deaths varchar, moves varchar,
    last_year integer, published double, reconciled double,
    fertility_factor double, mortality_factor double
);
create table sim.region_paths (
    run varchar, geo varchar, trajectory integer, year integer,
    population double, births float, deaths float, net_migrants float, net_internal_migrants float,
    female_0 bigint, female_3 bigint, female_5 bigint, female_6 bigint,
    female_10 bigint, female_12 bigint, female_15 bigint, female_16 bigint, female_18 bigint,
    female_20 bigint, female_25 bigint, female_30 bigint, female_35 bigint, female_40 bigint,
    female_45 bigint, female_50 bigint, female_55 bigint, female_60 bigint, female_65 bigint,
    female_67 bigint, female_70 bigint, female_75 bigint, female_80 bigint, female_85 bigint,
    female_90 bigint, male_0 bigint, male_3 bigint, male_5 bigint, male_6 bigint,
    male_10 bigint, male_12 bigint, male_15 bigint, male_16 bigint, male_18 bigint, male_20 bigint,
    male_25 bigint, male_30 bigint, male_35 bigint, male_40 bigint, male_45 bigint, male_50 bigint,
    male_55 bigint, male_60 bigint, male_65 bigint, male_67 bigint, male_70 bigint, male_75 bigint,
    male_80 bigint, male_85 bigint, male_90 bigint
);
create table backtest.region_cases (
    area varchar, division varchar, model varchar, jump_off integer, data varchar,
    geo varchar, size double, year integer, age_from integer, age_to integer,
    observed double, given_country double, hamilton_perry double,
    median double, lower_80 double, upper_80 double, lower_95 double, upper_95 double
);
