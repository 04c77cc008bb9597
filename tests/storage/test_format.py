"""Which files are ours, and the way from an older format to the current one."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import duckdb
import pytest

from cohortcast.warehouse.build import dbt
from cohortcast.warehouse.file import format, reading, writing

COMMANDS = [["runs"], ["refresh"], ["drop", "x"], ["compact"], ["query", "--write", "select 1"]]


def foreign(db):
    db.unlink()
    with duckdb.connect(db) as connection:
        connection.execute("create table sales as select 1 as amount")


def newer(db):
    with writing(db) as connection:
        connection.execute("update meta.format set version = 99")


def sqlite(db):
    db.unlink()
    with closing(sqlite3.connect(db)) as connection:
        connection.execute("create table sales (amount)")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (foreign, "a DuckDB file, but not a cohortcast warehouse"),
        (newer, "format 99, from a newer cohortcast"),
        (sqlite, "nor any DuckDB file"),
        (lambda db: db.write_text("geo,year\n"), "nor any DuckDB file"),
        (lambda db: db.write_text(""), "nor any DuckDB file"),
        (lambda db: db.write_bytes(db.read_bytes()[:20_000]), "is damaged"),
    ],
)
def test_other_files_are_refused_untouched(db, cli, spoil, reason):
    spoil(db)
    before = db.read_bytes()
    for command in COMMANDS:
        outcome = cli(*command, "--db", db)
        assert outcome.exit_code == 1
        assert reason in outcome.stderr
    assert db.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("absent.duckdb", "There is no warehouse"),
        ("no/folder.duckdb", "There is no folder"),
        (".", "is a folder"),
        ("sim.duckdb", "mistake it for the schema 'sim'"),
    ],
)
def test_a_wrong_name_is_explained_and_creates_nothing(tmp_path, cli, name, reason):
    assert reason in cli("runs", "--db", tmp_path / name).stderr
    assert not list(tmp_path.iterdir())


def test_the_names_that_are_refused_are_those_of_our_schemas(demo_warehouse):
    with reading(demo_warehouse) as connection:
        schemas = connection.execute("select schema_name from duckdb_schemas() where not internal")
        assert {name for (name,) in schemas.fetchall()} - {"main"} == format.SCHEMAS


def test_duckdb_1_1_opens_the_file_after_each_kind_of_write(db, cli, old_duckdb):
    assert old_duckdb(db, "from meta.format") == [(format.current_version(),)]
    index = ["query", "--write", "create index mine on my_table (answer)"]
    for command in (index, ["drop", "earlier"], ["compact"]):
        assert cli(*command, "--db", db).exit_code == 0
        assert old_duckdb(db, "from total") == [(14,)]


@pytest.mark.long
def test_refresh_migrates_through_several_formats(db, cli, rows, monkeypatch, assert_whole):
    version = format.current_version()
    monkeypatch.setattr(dbt, "build", lambda *_: dbt.Build([], []))
    monkeypatch.setitem(format.MIGRATIONS, version, "alter table raw.numbers rename n to m")
    monkeypatch.setitem(format.MIGRATIONS, version + 1, "alter table raw.numbers rename m to n")
    assert "Built and tested" in cli("refresh", "--db", db).stdout
    assert rows("from meta.format") == [(version + 2,)]
    assert_whole()


@pytest.mark.parametrize("version", range(1, format.current_version() + 1))
def test_a_stored_file_of_each_format_migrates_to_what_a_new_file_has(tmp_path, version):
    """Fails if schema/*.sql changes without a migration."""
    old, new = tmp_path / "old.duckdb", tmp_path / "new.duckdb"
    sample = Path(__file__).with_name("formats") / f"format-{version}.duckdb.gz"
    old.write_bytes(gzip.decompress(sample.read_bytes()))
    tables = """
        select schema_name, table_name, sql from duckdb_tables()
        where table_name <> 'my_table'
            and (schema_name <> 'raw' or table_name in ('files', 'publishers'))
        order by all
    """
    with writing(new, create=True) as connection:
        expected = connection.execute(tables).fetchall()
    with duckdb.connect(old) as connection:
        format.migrate(connection)
    with reading(old) as connection:
        assert connection.execute(tables).fetchall() == expected
        assert connection.execute("select run, age_0 from sim.cells").fetchall() == [("kept", 7.5)]
        assert connection.execute("from my_view").fetchall() == [("mine", 42)]


def test_a_missing_table_is_answered_with_the_remedy(db, cli):
    assert cli("query", "--write", "drop table areas", "--db", db).exit_code == 0
    assert "`cohortcast refresh` rebuilds" in cli("runs", "--db", db).stderr


def test_damage_deep_in_the_file_is_named(db, cli):
    with writing(db) as connection:
        connection.execute(
            "insert into raw.numbers select (random() * 1e9)::int from range(200000)"
        )
    with reading(db) as connection:
        [(block,)] = connection.execute(
            "select max(block_id) from pragma_storage_info('raw.numbers')"
        ).fetchall()
    with db.open("rb+") as file:
        file.seek(3 * 4096 + block * 256 * 1024 + 100)
        file.write(b"scratch")
    assert "The warehouse is damaged" in cli("refresh", "--db", db).stderr
