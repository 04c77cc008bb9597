-- Publishers register themselves, so no constraint lists them.
create table raw.publishers (
    source varchar not null,
    publisher varchar,
    licence varchar,
    credit varchar
);

-- These were ranked when the file was made. A rank that the analyst has deleted stays deleted.
insert into raw.publishers (source) values
('tidy'), ('hmd'), ('hfd'), ('destatis'), ('eurostat'), ('oecd'), ('wpp');

create temporary table former_source_order as from source_order;
drop table source_order;

create table source_order (
    source varchar not null,
    rank double not null,
    geo varchar,
    measure varchar check (measure in (
        'population', 'population_midyear', 'exposure', 'deaths', 'asmr', 'births', 'asfr',
        'migration', 'employment', 'productivity', 'inflation', 'wage_index'
    ))
);

comment on table source_order is
'Which source is used where several hold the same area, measure and year. Edit it, then refresh.';
comment on column source_order.source is 'Publisher, or tidy for your own files.';
comment on column source_order.rank is 'Place in the order (a number); the lowest wins.';
comment on column source_order.geo is 'Area code that the row is for; NULL means every area.';
comment on column source_order.measure is
'Measure that the row is for; NULL means every measure. Flows are migration, rates employment.';
