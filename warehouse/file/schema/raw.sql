-- Input files as the readers unpacked them: a table per publisher, with the publisher's own series,
-- dates and units. Labels come in many spellings, so areas and sexes already have our codes, and
-- ages one notation: `7`, `15-19`, `85+`, `all` or `unknown`.
create schema raw;

-- A row per table that was loaded: a file, a member of an archive or a sheet of a workbook.
create table raw.files (
    file_id integer not null,
    file_name varchar not null,
    checksum varchar not null,  -- SHA-256 of the unpacked content
    sheet varchar not null,  -- empty for text
    assumed varchar not null,  -- what the file's name or --geo said, and its content did not
    source varchar not null,
    vintage timestamp,  -- as the file states it
    loaded_at timestamp not null,  -- UTC
    contents varchar not null,
    notes varchar,  -- the reader's warnings, one a line
    url varchar,
    retrieved_at timestamp,  -- UTC
    licence varchar
);

create table raw.tidy (
    file_id integer, area varchar, year integer, series varchar,
    sex varchar, age varchar, nationality varchar, value double
);

create table raw.projections (
    file_id integer, area varchar, year integer, series varchar, projection varchar, value double
);

-- `year_mark` is `-` or `+` where a border change lists a year twice. `cohort` is the year of
-- birth of a Lexis triangle.
create table raw.hmd (
    file_id integer, area varchar, year integer, year_mark varchar, series varchar,
    sex varchar, age varchar, cohort integer, value double
);

-- `age_column` is `age` (completed) or `ardy` (reached during the year).
create table raw.hfd (
    file_id integer, area varchar, year integer, series varchar,
    age varchar, age_column varchar, value double
);

-- `day` is a stock's reference day as MM-DD. `scale` turns the value into persons or a fraction.
-- Rows that differ only in `part` (a month, marital status or birth order) add up to the whole.
create table raw.destatis (
    file_id integer, area varchar, year integer, day varchar, series varchar, scale double,
    sex varchar, age varchar, citizenship varchar, part varchar, flag varchar, value double
);

-- `series` is the code of the data set. Germany keeps its two codes, DE and DE_TOT.
create table raw.eurostat (
    file_id integer, area varchar, year integer, series varchar,
    sex varchar, age varchar, agedef varchar, citizenship varchar, flag varchar, value double
);

create table raw.wpp (
    file_id integer, area varchar, year integer, series varchar,
    sex varchar, age varchar, value double
);

create table raw.oecd (
    file_id integer, area varchar, year integer, series varchar, flag varchar, value double
);
