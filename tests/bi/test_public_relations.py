"""Every relation in schema `main`, as BI tools meet it. None is listed here: all are discovered."""

import runpy
import shutil
from functools import cache
from pathlib import Path

import duckdb
import pytest
import sqlalchemy

from actuarial.tables import MEMBERS
from cohortcast import Warehouse
from cohortcast.warehouse.outputs.export.tables import public_relations

ROOT = Path(__file__).parents[2]
PLAIN_TYPES = {"BOOLEAN", "INTEGER", "BIGINT", "FLOAT", "DOUBLE", "VARCHAR", "DATE", "TIMESTAMP"}
NO_EXTENSIONS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
SMALL = ("--trajectories", 8, "--horizon", 3)


@pytest.fixture(scope="module")
def warehouse(built_once, demo_warehouse, cli):
    """DEMO with runs that fill the views, renamed after it was written."""

    def build(path):
        db = shutil.copy(demo_warehouse, path.with_name("first_name.duckdb"))
        for command in (
            ("simulate", "DEMO", "--model", "muns-2015", "--run", "economy", *SMALL),
            ("simulate", "DEMO", "--model", "vanella-deschermeier-2020", "--run", "groups", *SMALL),
            (
                "backtest",
                "DEMO",
                "--model",
                "haerdle-2009",
                "--jump-off",
                2020,
                "--trajectories",
                50,
            ),
        ):
            outcome = cli(*command, "--db", db)
            assert outcome.exit_code == 0, outcome.stderr
        house = Warehouse(db)
        house.simulate("DEMO", only="mortality", model="apc", run="apc", trajectories=8, horizon=3)
        house.value("apc", MEMBERS, rate=0.02)
        house.cohorts("apc", birth_year=1960)
        house.backtest("DEMO", only="mortality", jump_off=2020, horizon=3, trajectories=8)
        db.rename(path)

    return built_once("bi_warehouse", build)


@pytest.fixture(scope="module")
def exported(built_once, warehouse, cli):
    def build(path):
        outcome = cli("export", "--output", path, "--db", warehouse)
        assert outcome.exit_code == 0, outcome.stderr

    return built_once("bi_export", build)


@pytest.fixture(params=["warehouse", pytest.param("exported", marks=pytest.mark.long)])
def file(request):
    return request.getfixturevalue(request.param)


def connect(path):
    return duckdb.connect(path, read_only=True, config=NO_EXTENSIONS)


def relations_of(path):
    with connect(path) as connection:
        return public_relations(connection)


def digest(relation):
    """A query that has to compute every column, and sums up what it found."""
    columns = [
        f'coalesce(sum(abs("{column.name}"::double)), 0)'
        if column.type in ("FLOAT", "DOUBLE", "INTEGER", "BIGINT")
        else f'count(distinct "{column.name}")'
        for column in relation.columns
    ]
    return f'select count(*), {", ".join(columns)} from "{relation.name}"'


def connect_like_superset(path):
    url = f"duckdb:///{path}?access_mode=read_only"
    options = {"config": dict(NO_EXTENSIONS)}
    return sqlalchemy.create_engine(
        url, connect_args=options, poolclass=sqlalchemy.NullPool
    ).connect()


@cache
def digests(path):
    """What the current DuckDB reads. It goes through SQLAlchemy, so one pass tests both."""
    queries = {relation.name: digest(relation) for relation in relations_of(path)}
    with connect_like_superset(path) as connection:
        return {name: tuple(connection.exec_driver_sql(sql).one()) for name, sql in queries.items()}


def test_no_relation_escapes_these_tests(file):
    with connect(file) as connection:
        shown = {name for (name,) in connection.sql("show tables").fetchall()}

    assert {relation.name for relation in relations_of(file)} == shown >= {"runs", "population"}


def test_columns_have_plain_types(file):
    assert [
        f"{relation.name}.{column.name}: {column.type}"
        for relation in relations_of(file)
        for column in relation.columns
        if column.type not in PLAIN_TYPES
    ] == []


def test_every_relation_and_column_has_a_comment(file):
    assert [
        f"{relation.name}: {part.name}"
        for relation in relations_of(file)
        for part in (relation, *relation.columns)
        if not part.description.strip()
    ] == []


def test_keys_have_the_same_type_everywhere(warehouse):
    keys = {"year": "INTEGER", "age": "INTEGER", "trajectory": "INTEGER"}
    keys |= dict.fromkeys(["run", "geo", "sex", "nationality", "policy", "indicator"], "VARCHAR")

    assert [
        f"{relation.name}.{column.name}: {column.type}"
        for relation in relations_of(warehouse)
        for column in relation.columns
        if keys.get(column.name, column.type) != column.type
    ] == []


def test_duckdb_1_1_knows_every_column(warehouse, old_duckdb):
    relations = relations_of(warehouse)
    old = old_duckdb(warehouse, [f'describe from "{relation.name}"' for relation in relations])

    assert [[name for name, *_ in columns] for columns in old] == [
        [column.name for column in relation.columns] for relation in relations
    ]


@pytest.mark.long
def test_duckdb_1_1_reads_what_the_current_version_reads(file, old_duckdb):
    old = old_duckdb(file, [digest(relation) for relation in relations_of(file)])

    for (name, current), [row] in zip(digests(file).items(), old, strict=True):
        assert row == pytest.approx(current, rel=1e-5, abs=1e-9, nan_ok=True), name


@pytest.mark.long
def test_an_export_holds_every_summary_unchanged(warehouse, exported):
    summaries = [relation for relation in relations_of(warehouse) if not relation.has("trajectory")]

    copied = digests(exported)

    assert [each for each in relations_of(exported) if each.name != "data_dictionary"] == summaries
    for name in (relation.name for relation in summaries):
        assert copied[name] == pytest.approx(digests(warehouse)[name], nan_ok=True), name
    assert all(copied[name][0] for name in ("premium_rates", "yield_curves", "backtest_scores"))


@pytest.mark.filterwarnings("ignore:duckdb-engine doesn't yet support reflection on indices")
def test_sqlalchemy_reflects_every_relation(file):
    expected = {each.name: [column.name for column in each.columns] for each in relations_of(file)}

    with connect_like_superset(file) as connection:
        (metadata := sqlalchemy.MetaData()).reflect(connection, schema="main", views=True)

    tables = metadata.tables.values()
    assert {table.name: table.columns.keys() for table in tables} == expected
    types = {type(column.type) for table in tables for column in table.columns}
    assert sqlalchemy.types.NullType not in types


def test_the_view_reference_is_current(demo_warehouse):
    script = runpy.run_path(str(ROOT / "scripts" / "view_reference.py"))

    is_current = script["PAGE"].read_text(encoding="utf-8") == script["render"](demo_warehouse)

    assert is_current, f"docs/reference/views.md is out of date: run `{script['COMMAND']}`"
