"""Rebuilding only the areas whose data changed gives what a whole build gives."""

import re
import shutil

import duckdb

from cohortcast.warehouse.build import dbt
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
    updates, build = [], dbt.build
    monkeypatch.setattr(dbt, "build", lambda *given: updates.append(given[2]) or build(*given))

    refresh(updated, tmp_path / "later.csv")
    shutil.copy(updated, whole)
    with writing(whole) as connection:
        connection.execute("delete from meta.build")
    refresh(whole, [])

    assert updates == [dbt.Update(sorted([*later, "DEU", "DEU-W", "OPEN"])), None]
    with duckdb.connect() as connection:
        connection.execute(f"attach '{updated}' (read_only); attach '{whole}' (read_only)")
        tables = connection.sql(
            "select schema_name || '.' || table_name from duckdb_tables() "
            "where database_name = 'whole' and schema_name = 'main'"
        ).fetchall()
        assert ("main.population",) in tables
        for (table,) in tables:
            for one, other in (("updated", "whole"), ("whole", "updated")):
                surplus = connection.sql(f"from {one}.{table} except all from {other}.{table}")
                assert surplus.limit(3).fetchall() == [], table


def test_only_tables_by_area_read_what_an_update_builds_for_some_areas():
    always_whole = {"int_loaded_years", "int_projected_ages"}
    for model in (dbt.PROJECT / "models").rglob("*.sql"):
        sql = model.read_text(encoding="utf-8")
        is_observed = model.parent.name == "observed" and "materialized=" not in sql
        is_by_area = is_observed or "materialized='area_table'" in sql
        if not is_by_area and "intermediate" not in model.relative_to(dbt.PROJECT).parts:
            assert set(re.findall(r"ref\('(int_\w+)'\)", sql)) <= always_whole, model.name
