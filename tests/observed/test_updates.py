"""Rebuilding only the areas whose data changed gives what a whole build gives."""

import shutil

import duckdb
import pytest

from cohortcast import UserError
from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.refresh import refresh
from observed.gaps import vital_events
from observed.world import STOCKS, by_age, write_tidy


def test_an_update_gives_the_rows_of_a_whole_build(cases, tmp_path, monkeypatch):
    [(built,)] = cases.rows("select path from duckdb_databases() where path is not null")
    updated, whole = tmp_path / "updated.duckdb", tmp_path / "whole.duckdb"
    shutil.copy(built, updated)
    with writing(updated) as connection:
        connection.execute("delete from raw.tidy where area = 'OPEN'")
    later = {
        "BASE": [(2002, "deaths", "male", 40, "", 999)],
        "DEU-E": by_age("population", {1989: STOCKS[2001]})
        + by_age("deaths", {1989: STOCKS[2001] / 99}),
        "D'YORK": by_age("population", STOCKS) + vital_events(),
        "WORK": [(2001, "inflation", "", "", "", 0.03)],
    }
    write_tidy(tmp_path / "later.csv", later)
    shutil.copy(updated, whole)
    with writing(whole) as connection:
        connection.execute("delete from meta.build")
    refresh(whole, tmp_path / "later.csv")
    monkeypatch.delattr(dbt, "build")
    refresh(updated, tmp_path / "later.csv")

    with duckdb.connect() as connection:
        connection.execute(f"attach '{updated}' (read_only); attach '{whole}' (read_only)")
        tables = connection.sql(
            "select schema_name || '.' || table_name from duckdb_tables() "
            "where database_name = 'whole' and schema_name = 'main' "
            "and table_name != 'source_files'"  # which has the time of loading
        ).fetchall()
        assert ("main.population",) in tables
        assert builds.outdated_parts(connection.execute("use updated")) == set()
        for (table,) in tables:
            for one, other in (("updated", "whole"), ("whole", "updated")):
                surplus = connection.sql(f"from {one}.{table} except all from {other}.{table}")
                assert surplus.limit(3).fetchall() == [], table


def test_an_update_runs_the_data_tests_and_refuses_a_population_in_thousands(cases, tmp_path):
    [(built,)] = cases.rows("select path from duckdb_databases() where path is not null")
    db = shutil.copy(built, tmp_path / "cases.duckdb")
    thousands = by_age("population", {year: stock / 1000 for year, stock in STOCKS.items()})
    write_tidy(tmp_path / "counts.csv", {"SMALL": thousands + vital_events()})
    before = db.read_bytes()
    with pytest.raises(UserError, match="the population is about 1,000 times too small") as refusal:
        refresh(db, tmp_path / "counts.csv")
    assert "--scale 1000 --measure population" in str(refusal.value)
    assert "The test" not in str(refusal.value)
    assert db.read_bytes() == before
