"""The regions of one run, as Polars frames."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.file.sql import identifier
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.wording import suggestion

_KEYS = ("run", "geo", "trajectory", "year")


def regions(db: Path, run: str) -> pl.DataFrame:
    with reading(db) as connection:
        _require(connection, run, [])
        return _frame(connection, "select * exclude (run) from run_regions where run = ?", run)


def quantiles(db: Path, run: str, indicator: str) -> pl.DataFrame:
    sql = """
        select geo, name, own.* exclude (run, geo, indicator)
        from region_quantiles as own join run_regions using (run, geo)
        where run = ? and indicator = ? order by geo, year
    """
    with reading(db) as connection:
        _require(connection, run, [indicator])
        return _frame(connection, sql, run, indicator)


def trajectories(db: Path, run: str, indicators: Sequence[str]) -> pl.DataFrame:
    with reading(db) as connection:
        known = _require(connection, run, indicators)
        columns = ", ".join(map(identifier, dict.fromkeys(indicators or known)))
        sql = f"""
            select geo, trajectory, year, {columns} from region_trajectories
            where run = ? and coalesce({columns}) is not null order by geo, trajectory, year
        """
        return _frame(connection, sql, run)


def _frame(connection: DuckDBPyConnection, sql: str, *parameters: object) -> pl.DataFrame:
    return pl.DataFrame(connection.sql(sql, params=parameters).to_arrow_table())


def _require(connection: DuckDBPyConnection, run: str, indicators: Sequence[str]) -> list[str]:
    """Refuses a run without regions, and an indicator that they lack. Returns those they have."""
    require_runs(connection, [run])
    if not connection.execute("from run_regions where run = ? limit 1", [run]).fetchall():
        raise UserError(f"The run {run!r} has no regions. Simulate with {option('by')}.")
    columns = connection.sql("from region_trajectories").columns
    known = [name for name in columns if name not in _KEYS]
    for name in indicators:
        if name not in known:
            raise UserError(
                f"Regions have no indicator {name!r}.{suggestion(name, known)} "
                f"There are: {', '.join(known)}."
            )
    return known
