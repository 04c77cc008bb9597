-- What the file says about itself. Every format keeps `meta.format` as it is here.
create schema meta;

create table meta.format (version integer not null);

-- Fingerprints at the last dbt build. `part` is project, inputs or outputs.
create table meta.build (part varchar not null, fingerprint varchar not null);

-- What the last build made (`role` is output), and the tables that it read to do so (input).
create table meta.relations (
    role varchar not null, schema_name varchar not null, relation_name varchar not null
);
