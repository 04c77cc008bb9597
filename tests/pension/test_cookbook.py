"""The cookbook's SQL, and the views in a DuckDB 1.1 client."""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

COOKBOOK = (Path(__file__).parents[2] / "docs/how-to/cookbook.md").read_text("utf-8")
STATEMENTS = [
    statement.strip()
    for block in re.findall(r"```sql\n(.*?)```", COOKBOOK, re.DOTALL)
    for statement in block.split(";")
]
LARGE_TABLES = {
    *("cells", "isolated_cells", "indicators"),
    *("index_paths", "nationality_paths", "retiree_survival"),
}


def operators(plan: list[dict]) -> Iterator[dict]:
    for operator in plan:
        yield operator
        yield from operators(operator.get("children", []))


@pytest.mark.long
def test_the_cookbook_answers_alike_in_both_clients(pension_warehouse, old_duckdb, tmp_path):
    db = Path(shutil.copy(pension_warehouse, tmp_path / "cookbook.duckdb"))
    with duckdb.connect(db) as connection:
        results = {statement: connection.execute(statement).fetchall() for statement in STATEMENTS}
    answers = {sql: rows for sql, rows in results.items() if sql.startswith("select")}
    assert len(answers) == COOKBOOK.count("\n### ")

    for (sql, rows), old_rows in zip(answers.items(), old_duckdb(db, list(answers)), strict=True):
        new, old = (pl.DataFrame(sorted(table), orient="row") for table in (rows, old_rows))
        assert new.height > 0, sql
        assert new.equals(new.drop_nulls()), sql
        assert_frame_equal(old, new)


@pytest.mark.long
def test_a_filter_on_the_run_reaches_every_large_scan_in_1_1(pension_warehouse, reader, old_duckdb):
    views = reader.sql("""
        select view_name from duckdb_views() semi join duckdb_columns() as columns
            on view_oid = table_oid and column_name = 'run'
        where schema_name = 'main'
            and regexp_matches(view_name, 'quantiles|trajector|ratios|shares|curves|correl|rates')
    """).fetchall()
    queries = [f"explain (format json) from {view} where run = 'base'" for (view,) in views]
    scans = 0
    for query, [(_, plan)] in zip(queries, old_duckdb(pension_warehouse, queries), strict=True):
        for operator in operators(json.loads(plan)):
            if operator["extra_info"].get("Text") in LARGE_TABLES:
                scans += 1
                assert "run='base'" in str(operator["extra_info"].get("Filters")), query
    assert scans > len(views)


def test_one_policy_and_year_sum_only_their_own_cells(writer):
    writer.execute("""
        insert into sim.cells select cells.* replace (range as trajectory)
        from sim.cells, range(7, 501) where run = 'base' and trajectory = 1
    """)
    query = "from premium_rates where run = 'base' and policy = 'at_70' and year = 2040"
    [(_, profile)] = writer.sql(f"explain (analyze, format json) {query}").fetchall()
    rows = [
        operator["intermediate_rows"]
        for operator in operators(json.loads(profile)["operator"])
        if operator["extra_info"].get("Table", "").endswith("sim.cells")
    ]
    # Of 51,000 rows: those of 2040, two of the jump-off, and a vector before german_law gives up.
    assert 1000 < sum(rows) <= 1000 + 2 + 2048
