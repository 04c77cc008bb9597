"""A small warehouse with a run and an analyst's work in it, and real processes to act on it."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import duckdb
import pytest

from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.publishers import register

HERE = Path(__file__).parent
REAL_PROJECT = dbt.PROJECT

CONTENTS = """
    create table raw.numbers as from (values (1), (2), (3)) as numbers (n);
    insert into sim.runs values (
        'earlier', 'DEMO', 'default', 2020, 1, 2, 1, '{}', '', '1', '', true, false, 2, now(),
        '', false, ''
    );
    insert into sim.indicators (run, trajectory, population) values ('earlier', 1, 80.5);
    insert into pension_policies (policy, rule, retirement_age)
        values ('mine', 'constant_benefit', 70);
    create table my_table as select 42 as answer;
    create view my_view as select answer + 1 as answer from my_table;
    create table data_warnings (
        geo text, measure text, first_year int, last_year int, warning text
    );
    create table areas as select 'DEMO' as geo, true as is_synthetic;
"""
# What dbt makes of the stand-in project, without the seconds that it takes to start.
MODELS = """
    create table squares as select n, n * n as square from raw.numbers;
    create view total as select sum(square) as total from squares;
"""
RELATIONS = [
    ["input", "raw", "numbers"],
    ["output", "main", "squares"],
    ["output", "main", "total"],
]
KEPT = {
    "select population from sim.indicators where run = 'earlier'": [(80.5,)],
    "select policy, retirement_age from pension_policies": [("mine", 70)],
    "from my_view": [(43,)],
}


@pytest.fixture(scope="session")
def stand_in_project(built_once) -> Path:
    def assemble(folder: Path) -> None:
        shutil.copytree(HERE / "stand_in", folder)
        shutil.copy(REAL_PROJECT / "profiles.yml", folder)
        shutil.copytree(REAL_PROJECT / "tests" / "generic", folder / "tests" / "generic")
        (folder / "macros").mkdir()
        shutil.copy(REAL_PROJECT / "macros" / "materializations.sql", folder / "macros")

    return built_once("stand_in.project", assemble)


@pytest.fixture
def db(built_once, stand_in_project, tmp_path, monkeypatch) -> Path:
    """A warehouse of the stand-in project, for this test alone and alone in its folder."""

    def build(path: Path) -> None:
        with writing(path, create=True) as connection:
            connection.execute(CONTENTS + MODELS)
            register(connection)
            builds.record(connection, RELATIONS)

    monkeypatch.setattr(dbt, "PROJECT", stand_in_project)
    (tmp_path / "folder").mkdir()
    return Path(shutil.copy(built_once("small.duckdb", build), tmp_path / "folder"))


@pytest.fixture(autouse=True)
def in_place_unless_held(monkeypatch):
    """So that tests reach both ways of writing, by whether a reader has the file."""
    monkeypatch.setenv("COHORTCAST_WRITE", "in-place")


@pytest.fixture
def rows(db):
    """Runs SQL in a plain read-only client. A list of statements gives a list of results."""

    def run(sql: str | list[str]) -> list:
        with duckdb.connect(db, read_only=True) as connection:
            if isinstance(sql, str):
                return connection.execute(sql).fetchall()
            return [connection.execute(each).fetchall() for each in sql]

    return run


@pytest.fixture
def assert_whole(db, rows, cli):
    """Checks that what was there is still there, and that a command clears what was left."""

    def check() -> None:
        assert rows(list(KEPT)) == list(KEPT.values())
        assert cli("query", "select 1", "--db", db).exit_code == 0
        names = {file.name for file in db.parent.iterdir()}
        assert names <= {db.name, f".{db.name}.lock", f"{db.name}.wal"}

    return check


@pytest.fixture
def spawn():
    """Starts a script of this folder. With `ready=True`, returns when it has said so."""
    processes = []

    def run(script: str, *args: object, ready: bool = False) -> subprocess.Popen:
        command = [sys.executable, "-P", HERE / script, *args]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        processes.append(process := subprocess.Popen(list(map(str, command)), text=True, **pipes))
        if ready:
            assert process.stdout.readline() == "ready\n", process.stderr.read()
        return process

    yield run
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def start(spawn, stand_in_project):
    """Starts a command of actor.py."""
    return partial(spawn, "actor.py", "--project", stand_in_project)


@pytest.fixture
def hold(spawn, db):
    """Has client.py open the warehouse and run SQL."""
    return partial(spawn, "client.py", db, ready=True)
