alter table sim.runs add column label varchar default '';
alter table sim.runs add column is_central boolean default false;
alter table sim.runs add column assumption_table varchar default '';
alter table sim.notes add column is_routine boolean default false;
create table sim.checks (
    run varchar, position integer, "check" varchar, passed boolean, detail varchar
);
create table sim.isolated_indicators (
    run varchar, component varchar, trajectory integer, year integer,
    population float, old_age_ratio float
);
