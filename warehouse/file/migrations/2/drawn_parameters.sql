create table sim.drawn_parameters (
    run varchar, component varchar, series varchar, parameter varchar,
    trajectory integer, value double
);
