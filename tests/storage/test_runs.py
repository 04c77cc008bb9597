"""Listing and dropping runs, and getting their space back."""

import shutil

import pytest

from cohortcast.warehouse.file import writing

ANALYSTS_WORK = """
    create schema "my ""own"" schema";
    create type mood as enum ('low', 'high');
    create sequence ids;
    create table zones (
        id integer primary key default nextval('ids'),
        mood mood not null,
        twice integer generated always as (2 * id),
        check (id > 0)
    );
    insert into zones (mood) values ('low'), ('high');
    create table a_child (zone integer references zones (id), code varchar unique);
    insert into a_child values (2, 'x');
    create table tree (id integer primary key, parent integer references tree (id));
    insert into tree values (3, null);
    insert into tree values (2, 3);
    insert into tree values (1, 2);
    create index by_zone on a_child (zone);
    create table "my ""own"" schema"."it's" as select [1, 2] as "a list";
    create macro plus_one(x) as x + 1;
    create macro answers() as table from my_view;
    create table gone (x integer);
    create view broken as from gone;
    drop table gone;
    comment on table zones is 'A table';
    comment on column zones.mood is 'Its column';
    comment on view my_view is 'A view';
    comment on column my_view.answer is 'Its column';
    comment on macro plus_one is 'A macro';
"""
REQUIRED_COLUMNS = """
    select column_name, data_type from duckdb_columns()
    where schema_name = 'sim' and table_name = ? and not is_nullable and column_name != 'run'
"""
EVERYTHING = [
    # The comment on meta.format names the version that last rewrote the file.
    "select schema_name, table_name, sql, if(table_name = 'format', '', comment) "
    "from duckdb_tables()",
    "select view_name, sql, comment from duckdb_views() where not internal",
    "select table_name, column_name, comment from duckdb_columns() where comment is not null",
    "select function_name, macro_definition, comment from duckdb_functions() where not internal",
    "select table_name, constraint_text from duckdb_constraints()",
    "select sql from duckdb_indexes()",
    "select sql from duckdb_sequences()",
    "select type_name, labels from duckdb_types() where not internal",
    "from zones",
    "from a_child",
    "from tree",
    '''from "my ""own"" schema"."it's"''',
    "select plus_one(answer) from answers()",
]


def test_runs_lists_them_and_marks_synthetic_data(db, cli):
    line = cli("runs", "--db", db).stdout.splitlines()[-1]
    assert line.split()[:7] == ["earlier", "DEMO", "default", "2020", "1", "2", "1"]
    assert line.endswith("synthetic data")


def test_drop_clears_every_table_of_that_run_only(db, cli, rows):
    tables = [
        name for (name,) in rows("select table_name from duckdb_tables() where schema_name = 'sim'")
    ]
    name = "it's; --"
    with writing(db) as connection:
        connection.execute("insert into sim.runs select * replace (? as run) from sim.runs", [name])
        for table in set(tables) - {"runs"}:
            needed = connection.execute(REQUIRED_COLUMNS, [table]).fetchall()
            columns = "".join(f", {column}" for column, _ in needed)
            values = "".join(", now()" if kind == "TIMESTAMP" else ", '1'" for _, kind in needed)
            connection.execute(
                f"insert into sim.{table} (run{columns}) values (?{values}), ('earlier'{values})",
                [name],
            )
    assert cli("drop", name, "--db", db).exit_code == 0
    left = rows([f"select distinct run from sim.{table}" for table in tables])
    assert left == [[("earlier",)]] * len(tables)


def test_an_unknown_run_drops_none(db, cli, assert_whole):
    outcome = cli("drop", "earlier", "later", "--db", db)
    assert outcome.exit_code == 1
    assert "no run 'later'" in outcome.stderr
    assert "Stored runs: earlier" in outcome.stderr
    assert_whole()


@pytest.mark.long
def test_compact_frees_the_space_of_dropped_runs(db, cli, start, assert_whole):
    size = db.stat().st_size
    assert start("store", db, "big", "--rows", 500_000).wait() == 0
    with writing(db) as connection:
        connection.execute("insert into sim.runs select * replace ('big' as run) from sim.runs")
    assert db.stat().st_size > size + 8_000_000
    assert cli("drop", "big", "--db", db).exit_code == 0
    assert cli("compact", "--db", db).exit_code == 0
    assert db.stat().st_size <= size
    assert "Nothing new" in cli("refresh", "--db", db).stdout
    assert_whole()


def test_compact_keeps_all_that_an_analyst_made(db, cli, rows):
    assert cli("query", "--write", ANALYSTS_WORK, "--db", db).stderr == ""
    queries = [f"{sql} order by all" for sql in EVERYTHING]
    before = rows(queries)
    assert all(before)
    assert cli("compact", "--db", db).stderr == ""
    assert rows(queries) == before


def test_the_demo_does_not_replace_a_real_run_of_its_name(db, cli):
    with writing(db) as connection:
        connection.execute("update sim.runs set run = 'demo', geo = 'DEU'")
    assert "run 'demo' of DEU" in cli("demo", "--db", db).stderr


def test_a_run_is_renamed_in_every_table_and_overwrites_none(db, cli, rows):
    assert cli("rename", "earlier", "it's later", "--db", db).exit_code == 0
    names = "select run from sim.runs union all select run from sim.indicators"
    assert rows(names) == [("it's later",)] * 2
    assert "exists" in cli("rename", "it's later", "it's later", "--db", db).stderr
    assert 'Did you mean "it\'s later"' in cli("rename", "It's later", "x", "--db", db).stderr


def test_a_run_is_copied_whole_and_overwrites_none(db, cli, rows, tmp_path):
    other = shutil.copy(db, tmp_path / "other.duckdb")
    assert "exists" in cli("copy", "earlier", "--to", db, "--db", other).stderr
    assert "Give --to one" in cli("copy", "earlier", "--to", tmp_path / "no", "--db", db).stderr
    assert "this warehouse" in cli("copy", "earlier", "--to", db, "--db", db).stderr
    assert cli("copy", "earlier", "--to", db, "--run", "twin", "--db", other).exit_code == 0
    for table in ("runs", "indicators"):
        first, second = rows(f"select * exclude (run) from sim.{table}")
        assert first == second
