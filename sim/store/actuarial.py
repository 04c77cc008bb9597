"""Storing what is worked out later from a run: valuations, and further cohort figures."""

from collections.abc import Iterable, Mapping, Sequence

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.sim.store.runs import WRITER_SETTINGS
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.inserts import insert_frame
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.notation import option


def require_free_portfolio(connection: DuckDBPyConnection, run: str, name: str) -> None:
    sql = "from sim.portfolios where run = ? and portfolio = ?"
    if connection.execute(sql, [run, name]).fetchall():
        raise UserError(
            f"The run {run!r} has a valuation called {name!r}. Choose another {option('name')}, "
            f"or overwrite it with {option('replace', True)}."
        )


def write_valuation(
    connection: DuckDBPyConnection, run: str, name: str, frames: Mapping[str, pl.DataFrame]
) -> None:
    """Replaces one of the same name."""
    require_runs(connection, [run])
    connection.execute(WRITER_SETTINGS)
    connection.execute("set disabled_compression_methods = 'alp,alprd,rle,fsst'")
    for table, rows in frames.items():
        connection.execute(f"delete from sim.{table} where run = ? and portfolio = ?", [run, name])
        insert_frame(connection, f"sim.{table}", rows, run=run, portfolio=name)


def annuity_rates(connection: DuckDBPyConnection, run: str) -> list[float]:
    sql = "select distinct rate from sim.cohort_quantiles where run = ? and rate is not null"
    return [rate for (rate,) in connection.execute(sql, [run]).fetchall()]


def write_cohorts(
    connection: DuckDBPyConnection,
    run: str,
    birth_years: Sequence[int],
    frames: Iterable[tuple[str, pl.DataFrame]],
) -> None:
    """Replaces the run's cohort quantiles, and the survival of these cohorts."""
    require_runs(connection, [run])
    connection.execute("delete from sim.cohort_quantiles where run = ?", [run])
    for born in birth_years:
        sql = "delete from sim.cohort_survival where run = ? and birth_year = ?"
        connection.execute(sql, [run, born])
    for table, rows in frames:
        insert_frame(connection, f"sim.{table}", rows, run=run)
