"""The regions of one run, as Polars frames."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.outputs.series import require_indicators

VIEW = "region_trajectories"


def regions(db: Path, run: str) -> pl.DataFrame:
    with reading(db) as connection:
        _require_regions(connection, run)
        return fetch(connection, "select * exclude (run) from run_regions where run = ?", [run])


def quantiles(db: Path, run: str, indicator: str) -> pl.DataFrame:
    sql = """
        select geo, name, own.* exclude (run, geo, indicator)
        from region_quantiles as own join run_regions using (run, geo)
        where run = ? and indicator = ? order by geo, year
    """
    with reading(db) as connection:
        _require_regions(connection, run)
        require_indicators(connection, VIEW, [indicator])
        return fetch(connection, sql, [run, indicator])


def trajectories(db: Path, run: str, indicators: Sequence[str]) -> pl.DataFrame:
    with reading(db) as connection:
        _require_regions(connection, run)
        columns = require_indicators(connection, VIEW, indicators)
        sql = f"""
            select geo, trajectory, year, {columns} from {VIEW}
            where run = ? and coalesce({columns}) is not null order by geo, trajectory, year
        """
        return fetch(connection, sql, [run])


def _require_regions(connection: DuckDBPyConnection, run: str) -> None:
    require_runs(connection, [run])
    if not connection.execute("from run_regions where run = ? limit 1", [run]).fetchall():
        raise UserError(f"The run {run!r} has no regions. Simulate with {option('by')}.")
