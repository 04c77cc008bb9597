-- Input files as the readers unpacked them: a table per publisher, with the publisher's own series,
-- dates and units. Labels come in many spellings, so areas and sexes already have our codes, and
-- ages one notation: `7`, `15-19`, `85+`, `all` or `unknown`. Each publisher lays out its own table
-- when `refresh` registers it, so those tables are no part of the format.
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

-- A row per publisher that was registered.
create table raw.publishers (
    source varchar not null,
    publisher varchar,
    licence varchar,
    credit varchar
);
