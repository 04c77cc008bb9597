"""One run's indicators over the years, as Polars frames."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.file.sql import identifier
from cohortcast.warehouse.wording import suggestion

VIEW = "indicator_trajectories"
_KEYS = ("run", "geo", "trajectory", "year")


def quantiles(db: Path, run: str, indicator: str) -> pl.DataFrame:
    sql = """
        select * exclude (run, geo, indicator) from forecast_quantiles
        where run = ? and indicator = ? order by year
    """
    with reading(db) as connection:
        require_runs(connection, [run])
        require_indicators(connection, VIEW, [indicator])
        return _not_empty(fetch(connection, sql, [run, indicator]), run, [indicator])


def trajectories(db: Path, run: str, indicators: Sequence[str]) -> pl.DataFrame:
    """Without the last year, if only flows are asked for."""
    with reading(db) as connection:
        require_runs(connection, [run])
        columns = require_indicators(connection, VIEW, indicators)
        sql = f"""
            select trajectory, year, {columns} from {VIEW}
            where run = ? and coalesce({columns}) is not null order by trajectory, year
        """
        return _not_empty(fetch(connection, sql, [run]), run, indicators)


def observed(db: Path, run: str, indicator: str) -> pl.DataFrame:
    sql = """
        select year, value from observed_indicators semi join (from runs where run = ?) using (geo)
        where indicator = ? order by year
    """
    with reading(db) as connection:
        return fetch(connection, sql, [run, indicator])


def require_indicators(connection: DuckDBPyConnection, view: str, indicators: Sequence[str]) -> str:
    """Refuses those that `view` lacks. Returns them, or else all that it has, as a column list."""
    known = [name for name in connection.sql(f"from {view}").columns if name not in _KEYS]
    for name in indicators:
        if name not in known:
            raise UserError(
                f"There is no indicator {name!r} in {view}.{suggestion(name, known)} "
                f"There are: {', '.join(known)}."
            )
    return ", ".join(map(identifier, dict.fromkeys(indicators or known)))


def _not_empty(frame: pl.DataFrame, run: str, indicators: Sequence[str]) -> pl.DataFrame:
    if frame.is_empty():
        raise UserError(f"The model of the run {run!r} does not give {' or '.join(indicators)}.")
    return frame
