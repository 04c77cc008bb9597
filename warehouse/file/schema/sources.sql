-- What the analyst decides about sources. `refresh` only adds the rank of a new publisher.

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

create table population_breaks (
    geo varchar not null,
    year integer not null,
    source varchar,
    kind varchar not null default 'census' check (kind in ('census', 'territory', 'definition')),
    description varchar not null
);

comment on table population_breaks is
'Your own additions to known_breaks: steps in a population that are not migration. Then refresh.';
comment on column population_breaks.geo is 'Area code.';
comment on column population_breaks.year is 'Calendar year whose 1 January is first on the new basis.';
comment on column population_breaks.source is 'Source that has the step; NULL means every source.';
comment on column population_breaks.kind is 'Cause: census, territory or definition.';
comment on column population_breaks.description is 'What happened, in words.';
