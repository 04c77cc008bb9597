"""A file of the first release with an analyst's work in it, on its way to the current format."""

import gzip
import signal
from pathlib import Path

import duckdb
import pytest

import cohortcast
from cohortcast.warehouse.build import dbt
from cohortcast.warehouse.file import format

SAMPLE = Path(__file__).with_name("formats") / "format-1.duckdb.gz"
# The sample has no dbt models. These stand for the two that a refresh reads at its end.
ADDITIONS = """
    create table data_warnings (
        geo text, measure text, first_year int, last_year int, warning text
    );
    create table areas (geo text, is_synthetic boolean);

    alter table pension_policies add "my note" varchar default 'unchecked';
    comment on column pension_policies."my note" is 'Who checked it';
    create index by_rule on pension_policies (rule);
    create view my_policies as from old.main.pension_policies;
    create schema office;
    create view office.on_mine as from main.my_policies;
    comment on view my_policies is 'All of them';
    comment on column my_policies.policy is 'Its name';
"""
STATE = ["from meta.format", "select run, age_0 from sim.cells", "from my_view"]
KEPT = [[("kept", 7.5)], [("mine", 42)]]


@pytest.fixture
def db(tmp_path, monkeypatch) -> Path:
    (tmp_path / "folder").mkdir()
    (path := tmp_path / "folder" / "old.duckdb").write_bytes(gzip.decompress(SAMPLE.read_bytes()))
    execute(path, ADDITIONS)
    monkeypatch.setattr(dbt, "build", lambda *_: dbt.Build([], []))
    return path


def execute(db: Path, sql: str, parameters=None) -> None:
    with duckdb.connect(db, config={"storage_compatibility_version": "v1.0.0"}) as connection:
        connection.execute(sql, parameters)


def files_beside(db: Path) -> set[str]:
    return {file.name for file in db.parent.iterdir()} - {db.name, f".{db.name}.lock"}


@pytest.mark.parametrize("manner", ["copy", "in-place"])
def test_until_the_refresh_a_command_asks_for_it(db, cli, monkeypatch, manner):
    monkeypatch.setenv("COHORTCAST_WRITE", manner)
    before = db.read_bytes()
    for command in (["runs"], ["drop", "kept"], ["policy", "remove", "mine"]):
        assert "older format 1. Run `cohortcast refresh`" in cli(*command, "--db", db).stderr
    with pytest.raises(cohortcast.UserError, match=r"Run `Warehouse\.refresh`"):
        cohortcast.Warehouse(db).rename("kept", "other")
    assert "42" in cli("query", "from my_view", "--db", db).stdout
    assert db.read_bytes() == before


def test_what_an_analyst_added_to_our_table_is_kept(db, cli, rows):
    assert "now has format" in cli("refresh", "--db", db).stderr
    execute(db, "insert into pension_policies (policy, rule) values ('new', 'constant_benefit')")
    assert rows('select distinct "my note" from pension_policies') == [("unchecked",)]
    assert ("Who checked it",) in rows("select comment from duckdb_columns()")
    assert rows("select index_name from duckdb_indexes()") == [("by_rule",)]


def test_duckdb_1_1_reads_an_analysts_views_of_what_has_gained_columns(db, cli, old_duckdb):
    assert "Your view" not in cli("refresh", "--db", db).stderr
    assert old_duckdb(
        db,
        [
            "select policy, base_outlay_share from office.on_mine",
            "select comment from duckdb_views() where view_name = 'my_policies'",
            "select comment from duckdb_columns() where table_name = 'my_policies' limit 1",
        ],
    ) == [[("mine", None)], [("All of them",)], [("Its name",)]]


def test_a_view_that_no_longer_works_is_named_and_kept(db, cli, rows):
    execute(db, "create view captions as select label from sim.runs, (select 'mine' as label)")
    outcome = cli("refresh", "--db", db)
    assert outcome.exit_code == 0
    assert "Your view main.captions was kept, but cannot be read" in outcome.stderr
    assert 'column name "label"' in outcome.stderr
    assert rows("from duckdb_views() where view_name = 'captions'")


@pytest.mark.parametrize(
    "table",
    [
        "sim.checks (x int)",
        pytest.param(
            "votes (p text, g text, foreign key (p, g) references pension_policies (policy, geo))",
            marks=pytest.mark.long,
        ),
    ],
    ids=["name", "foreign key"],
)
def test_what_stands_in_the_way_is_named_and_can_be_removed(db, cli, rows, table):
    execute(db, f"create table {table}")
    name, before = table.split()[0], db.read_bytes()
    complaint = cli("refresh", "--db", db).stderr
    assert "something of yours stands in the way" in complaint
    assert name.removeprefix("sim.") in complaint
    assert db.read_bytes() == before

    assert cli("query", "--write", f"drop table {name}", "--db", db).exit_code == 0
    assert rows("from meta.format") == [(1,)]
    assert cli("refresh", "--db", db).exit_code == 0


def load_as_the_release_did(db: Path, file: Path, text: str, value: float, assumed="") -> None:
    file.write_text(text)
    execute(
        db,
        """
        insert into raw.tidy select count(*) + 1, 'TOWN', 2020, 'population', 'all', 'all', null, ?
        from raw.files
        """,
        [value],
    )
    execute(
        db,
        """
        insert into raw.files (file_id, file_name, checksum, sheet, assumed, source, loaded_at,
            contents)
        select count(*) + 1, ?, sha256(?), '', ?, 'tidy', '2026-01-01', '' from raw.files
        """,
        [file.name, text, assumed],
    )


def test_a_misread_file_is_read_anew_and_stays_behind_its_correction(db, cli, rows, tmp_path):
    table = "geo,year,measure,value\nTOWN,2020,population,{}\n"
    first, correction = tmp_path / "first.csv", tmp_path / "correction.csv"
    load_as_the_release_did(db, first, "Population (thousands)\n" + table.format(12), 12)
    load_as_the_release_did(db, correction, table.format(12_345), 12_345)
    assert "2 loaded table(s) are still as" in cli("refresh", "--db", db).stderr

    assert "Loaded" in cli("refresh", first, "--db", db).stdout
    loads = "select file_id, value, month(loaded_at) from raw.tidy join raw.files using (file_id)"
    assert sorted(rows(loads)) == [(1, 12_000, 1), (2, 12_345, 1)]
    assert "Nothing new" in cli("refresh", first, "--db", db).stdout


@pytest.mark.long
def test_a_file_that_cannot_be_read_anew_is_kept_with_a_warning(db, cli, rows, tmp_path):
    file = tmp_path / "town.csv"
    load_as_the_release_did(db, file, "year,measure,value\n2020,population,5000\n", 5, "TOWN")
    assert "stays as an earlier version read it" in cli("refresh", file, "--db", db).stderr
    assert rows("select value from raw.tidy") == [(5,)]

    assert cli("refresh", file, "--geo", "TOWN", "--db", db).exit_code == 0
    assert rows("select value from raw.tidy") == [(5000,)]


def dying_in(place: str, stop=signal.SIGKILL) -> list:
    return ["--die-in", f"cohortcast.warehouse.{place}", "--signal", int(stop)]


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        pytest.param(dying_in("file.remade_tables:_add_column"), -9, id="killed in the scripts"),
        *(
            pytest.param(fault, status, id=name, marks=pytest.mark.long)
            for name, fault, status in [
                ("killed after the build", dying_in("build.builds:record"), -9),
                ("killed among the views", dying_in("file.own_views:_make_again"), -9),
                ("killed at the rename", dying_in("file.disk:replace_durably"), -9),
                ("Ctrl-C", dying_in("file.own_views:_make_again", signal.SIGINT), 130),
                ("full disk", None, 1),
            ]
        ),
    ],
)
def test_a_stopped_migration_leaves_the_old_file_and_the_next_one_finishes(
    db, spawn, cli, rows, fault, status
):
    before = db.read_bytes()
    fault = fault or ["--file-limit", len(before)]  # room for the copy, but not for its growth
    command = spawn("actor.py", "refresh", "--db", db, "--without-dbt", *fault)
    complaint = command.communicate()[1]
    assert command.returncode == status
    assert complaint.startswith("Error: The disk ran out") if status == 1 else not complaint
    assert db.read_bytes() == before
    assert bool(files_beside(db)) == (status == -signal.SIGKILL)

    assert cli("refresh", "--db", db).exit_code == 0
    assert rows(STATE) == [[(format.current_version(),)], *KEPT]
    assert not files_beside(db)


@pytest.mark.long
def test_a_tool_reads_the_old_file_throughout_the_migration(db, cli, hold, monkeypatch):
    seen = []

    def build(*_):
        seen.append(hold("from meta.format").communicate("\n")[0])
        return dbt.Build([], [])

    monkeypatch.setattr(dbt, "build", build)
    assert cli("refresh", "--db", db).exit_code == 0
    assert seen == ["[(1,)]\n"]
