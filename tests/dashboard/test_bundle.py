"""The dashboard's ZIP and its SQL, without Superset. in_superset.py tries them in a real one."""

import shutil
from pathlib import Path
from zipfile import ZipFile

import duckdb
import pytest
import sqlalchemy
import yaml

from cohortcast import UserError, Warehouse
from cohortcast.warehouse.file import reading, writing
from dashboard import cases
from dashboard.cases import EARLIER, ELSEWHERE, LATEST, POPULATION

YEAR = 2026


@pytest.fixture(scope="module")
def db(built_once, demo_warehouse):
    return built_once("dashboard_runs", lambda path: cases.build(demo_warehouse, path, 10, 3))


@pytest.fixture(scope="module")
def bundle(demo_warehouse, cli, tmp_path_factory):
    output = tmp_path_factory.mktemp("dashboard") / "superset.zip"
    outcome = cli("dashboard", "--output", output, "--db", demo_warehouse)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    return unpack(output)


@pytest.fixture
def connection(db):
    with reading(db) as connection:
        yield connection


def unpack(path):
    """By kind, the assets by their UUID."""
    found = {}
    with ZipFile(path) as archive:
        assert yaml.safe_load(archive.read("cohortcast/metadata.yaml"))["type"] == "Dashboard"
        for name in archive.namelist()[1:]:
            asset = yaml.load(archive.read(name), yaml.CSafeLoader)
            assert asset["uuid"] not in found.setdefault(name.split("/")[1], {})
            found[name.split("/")[1]][asset["uuid"]] = asset
    return found


def columns_of(dataset):
    return [column["column_name"] for column in dataset["columns"]]


def ask(connection, bundle, title, **filters):
    """The rows of a chart, from the query that Superset makes of its settings and the filters."""
    [chart] = [chart for chart in bundle["charts"].values() if chart["slice_name"] == title]
    dataset, params = bundle["datasets"][chart["dataset_uuid"]], chart["params"]
    filters = {name: value for name, value in filters.items() if name in columns_of(dataset)}
    filters |= {each["subject"]: each["comparator"] for each in params.get("adhoc_filters", [])}
    if chart["viz_type"] == "table":
        shown, ending = (
            params["all_columns"],
            "order by position" * ("position" in columns_of(dataset)),
        )
    else:
        metrics = {metric["metric_name"]: metric["expression"] for metric in dataset["metrics"]}
        shown = [params["x_axis"], *params["groupby"], *map(metrics.get, params["metrics"])]
        ending = "group by all"
    condition = " and ".join(f"{name} = ${name}" for name in filters)
    sql = f"select {', '.join(shown)} from ({dataset['sql']}) where {condition} {ending}"
    return connection.execute(sql, filters).fetchall()


def test_every_part_is_used_once_and_every_reference_leads_somewhere(bundle):
    [dashboard] = bundle["dashboards"].values()
    parts = {name: part for name, part in dashboard["position"].items() if part != "v2"}
    children = [child for part in parts.values() for child in part["children"]]
    assert sorted([*children, "ROOT_ID"]) == sorted(parts)
    placed = [part["meta"]["uuid"] for part in parts.values() if part["type"] == "CHART"]
    assert sorted(placed) == sorted(bundle["charts"])
    used = {chart["dataset_uuid"] for chart in bundle["charts"].values()}
    for each in dashboard["metadata"]["native_filter_configuration"]:
        [target] = each["targets"]
        assert target["column"]["name"] in columns_of(bundle["datasets"][target["datasetUuid"]])
        used.add(target["datasetUuid"])
    assert used == set(bundle["datasets"])
    assert {each["database_uuid"] for each in bundle["datasets"].values()} == {*bundle["databases"]}


def test_one_run_is_required_and_reaches_every_dataset(bundle):
    [dashboard] = bundle["dashboards"].values()
    run = dashboard["metadata"]["native_filter_configuration"][0]
    assert run["controlValues"]["enableEmptyFilter"] and not run["controlValues"]["multiSelect"]
    assert run["scope"] == {"rootPath": ["ROOT_ID"], "excluded": []}
    assert all("run" in columns_of(dataset) for dataset in bundle["datasets"].values())


def test_datasets_have_the_columns_that_they_list(bundle, demo_warehouse):
    with reading(demo_warehouse) as connection:
        for dataset in bundle["datasets"].values():
            assert connection.sql(dataset["sql"]).columns == columns_of(dataset)


@pytest.mark.long
@pytest.mark.parametrize("run", [LATEST, ELSEWHERE])
def test_the_numbers_are_those_of_the_trajectories(bundle, connection, db, run):
    for title in cases.DRAWN:
        rows = ask(connection, bundle, title, run=run, chosen_year=YEAR)
        found = {
            (getattr(x, "year", x), series): value for x, series, value in rows if value is not None
        }
        assert found or run == ELSEWHERE
        assert found == pytest.approx(cases.points(db, title, run, YEAR), rel=1e-6), title


@pytest.mark.long
def test_the_tables_of_policies_are_those_of_the_trajectories(bundle, connection, db):
    for title in cases.POLICY_TABLES:
        found = {
            (policy, name): value
            for policy, _, *values in ask(connection, bundle, title, run=LATEST, chosen_year=YEAR)
            for name, value in zip(cases.QUANTILES, values, strict=True)
        }
        assert (cases.POLICY, "median") in found
        assert found == pytest.approx(cases.cells(db, title, LATEST, YEAR), rel=1e-6)


@pytest.mark.long
def test_a_chart_refuses_to_mix_runs(bundle, connection):
    with pytest.raises(duckdb.Error, match="Quantiles cannot be added"):
        ask(connection, bundle, POPULATION)


@pytest.mark.long
def test_a_failed_check_comes_first_and_what_is_missing_is_explained(bundle, connection):
    def statements(title, run):
        return ask(connection, bundle, title, run=run)

    assert statements("Before you use this run", EARLIER)[0] == ("FAILED CHECK", cases.FAILURE)
    assert ("FAILED CHECK", cases.FAILURE) in statements("Checks, notes and sources", EARLIER)
    assert cases.FAILURE not in str(statements("Before you use this run", LATEST))
    assert "no pyramid and no pensions" in str(statements("Before you use this run", ELSEWHERE))
    kind, statement = statements("Notes on the policies", LATEST)[0]
    assert (kind, statement.partition(":")[0]) == ("NO RESULTS", "misplaced")
    assert "from 1 January 2023 to 2027" in statements("Run", EARLIER)[0][1]


def test_an_odd_path_stays_text_and_gets_a_dashboard_of_its_own(bundle, demo_warehouse, tmp_path):
    (folder := tmp_path / cases.ODD_FOLDER).mkdir()
    copy = Path(shutil.copy(demo_warehouse, folder / "a: {b}.duckdb"))
    assert Warehouse(copy).dashboard(tmp_path / "odd.zip") == str(copy)
    odd = unpack(tmp_path / "odd.zip")
    [database] = odd["databases"].values()
    engine = sqlalchemy.create_engine(database["sqlalchemy_uri"], poolclass=sqlalchemy.NullPool)
    with engine.connect() as client:
        assert client.exec_driver_sql("select min(geo) from areas").scalar() == "DEMO"
        with pytest.raises(sqlalchemy.exc.DBAPIError, match="read-only"):
            client.exec_driver_sql("delete from pension_policies")
    assert not any(odd[kind].keys() & bundle[kind].keys() for kind in bundle)


@pytest.mark.long
def test_the_file_may_lie_elsewhere_for_superset(db, tmp_path):
    Warehouse(db).dashboard(tmp_path / "moved.zip", server_path="/data/moved.duckdb")
    [database] = unpack(tmp_path / "moved.zip")["databases"].values()
    assert database["sqlalchemy_uri"].startswith("duckdb:////data/moved.duckdb?")


@pytest.mark.parametrize(
    ("name", "server_path", "message"),
    [
        ("superset.html", None, "end in .zip"),
        ("superset.zip", "data/my.duckdb", "whole path"),
        ("superset.zip", "/data/what?.duckdb", "Rename it"),
    ],
)
def test_a_slip_is_refused(demo_warehouse, tmp_path, name, server_path, message):
    with pytest.raises(UserError, match=message):
        Warehouse(demo_warehouse).dashboard(tmp_path / name, server_path=server_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_a_file_that_lacks_a_table_is_refused_with_its_remedy(db, tmp_path):
    Warehouse(db).export(output=(export := tmp_path / "part.duckdb"), table="runs")
    with pytest.raises(UserError, match=r"Export it anew.*areas"):
        Warehouse(export).dashboard(tmp_path / "superset.zip")
    with writing(empty := tmp_path / "empty.duckdb", create=True):
        pass
    with pytest.raises(UserError, match="refresh"):
        Warehouse(empty).dashboard(tmp_path / "superset.zip")
