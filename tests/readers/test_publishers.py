"""A publisher is one folder and one staging model."""

import sys

import pytest

from cohortcast.warehouse import publishers
from cohortcast.warehouse.build.dbt import PROJECT
from cohortcast.warehouse.file import format, writing
from cohortcast.warehouse.reading.loading import load_paths
from readers.loading import write

FOLDER = """
import polars as pl
from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.reading.base import Reading

def read(table):
    if header := table.find_header(lambda names: names == ["tide", "newborn"]):
        cells = table.frame(header, {"year": 0, "value": 1}).drop("line").cast(pl.Int32)
        return Reading("atlantis", [cells.with_columns(area=pl.lit("ATL"), series=pl.lit("B"))])

PUBLISHER = Publisher("atlantis", "Atlantis", "CC0", "Its office", 4.5, {"atlantis": "flag text"},
    (read,))
"""


@pytest.fixture
def connection(tmp_path):
    with writing(tmp_path / "house.duckdb", create=True) as connection:
        publishers.register(connection)
        yield connection


def test_a_new_folder_loads_into_an_existing_warehouse(connection, tmp_path, monkeypatch):
    write(tmp_path / "added/atlantis/__init__.py", FOLDER)
    monkeypatch.setattr(publishers, "__path__", [*publishers.__path__, str(tmp_path / "added")])
    load_paths(connection, [write(tmp_path / "births.csv", "tide,newborn\n2020,7\n")])
    del sys.modules[f"{publishers.__name__}.atlantis"]

    assert connection.sql("select area, year, value from raw.atlantis").fetchall() == [
        ("ATL", 2020, 7)
    ]
    ranked = "select rank, licence from source_order join raw.publishers using (source)"
    assert (4.5, "CC0") in connection.sql(ranked).fetchall()
    assert format.stored_version(connection) == format.current_version()


def test_the_analysts_ranks_stay_and_a_misspelt_one_is_named(connection):
    connection.execute("update source_order set source = 'hdm' where source = 'hmd'")
    before = connection.sql("from source_order").fetchall()
    publishers.register(connection)
    assert connection.sql("from source_order").fetchall() == before
    [warning] = publishers.unknown_sources(connection)
    assert "'hdm'" in warning


@pytest.mark.parametrize("name", [publisher.name for publisher in publishers.publishers()])
def test_every_publishers_staging_model_feeds_the_observations(name):
    staging, model = PROJECT / "models/staging", f"stg_{name}__observations"
    assert (staging / name / f"{model}.sql").exists()
    assert any(f"ref('{model}')" in union.read_text() for union in staging.glob("*.sql"))
