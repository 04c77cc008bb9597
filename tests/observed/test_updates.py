"""Rebuilding only the areas whose data changed gives what a whole build gives."""

import shutil

import duckdb
import pytest

from cohortcast import UserError, Warehouse
from cohortcast.sim.demo import write_demo_files
from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.refresh import refresh
from observed.gaps import vital_events
from observed.world import STOCKS, by_age, write_tidy


def assert_same_tables(updated, whole):
    with duckdb.connect() as connection:
        connection.execute(f"attach '{updated}' as updated (read_only)")
        connection.execute(f"attach '{whole}' as whole (read_only)")
        tables = connection.sql(
            "select schema_name || '.' || table_name from duckdb_tables() "
            "where database_name = 'whole' and schema_name in ('main', 'sim') "
            "and table_name != 'source_files'"  # which has the time of loading
        ).fetchall()
        assert ("main.population",) in tables
        assert builds.outdated_parts(connection.execute("use updated")) == set()
        for (table,) in tables:
            for one, other in (("updated", "whole"), ("whole", "updated")):
                surplus = connection.sql(f"from {one}.{table} except all from {other}.{table}")
                assert surplus.limit(3).fetchall() == [], table


def build_whole(db, paths):
    with writing(db) as connection:
        connection.execute("delete from meta.build")
    refresh(db, paths)


@pytest.mark.long
def test_an_update_of_an_empty_warehouse_gives_what_dbt_built(
    demo_warehouse, new_warehouse, tmp_path, monkeypatch
):
    db = new_warehouse(tmp_path / "new.duckdb")
    monkeypatch.delattr(dbt, "build")
    refresh(db, write_demo_files(tmp_path))
    assert_same_tables(db, demo_warehouse)


def test_dbt_builds_the_same_from_the_real_data_and_keeps_runs_and_policies(
    real_warehouse, tmp_path
):
    house = Warehouse(shutil.copy(real_warehouse, tmp_path))
    house.simulate("DEU", trajectories=5, horizon=2)
    house.query(
        "insert into pension_policies (policy, rule) values ('x', 'constant_benefit')", write=True
    )
    build_whole(whole := shutil.copy(house.path, tmp_path / "whole.duckdb"), [])
    assert_same_tables(house.path, whole)


@pytest.mark.long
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
    build_whole(whole, tmp_path / "later.csv")
    monkeypatch.delattr(dbt, "build")
    refresh(updated, tmp_path / "later.csv")
    assert_same_tables(updated, whole)


def test_an_update_runs_the_data_tests_and_refuses_a_population_in_thousands(
    cases, tmp_path, monkeypatch
):
    monkeypatch.delattr(dbt, "build")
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
