"""Finding, listing and removing stored runs."""

from collections.abc import Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from cohortcast.errors import UserError
from cohortcast.warehouse.sql import identifier

RUN_COLUMNS = ("run", "geo", "model", "jump-off", "horizon", "trajectories", "seed", "UTC", "notes")

_RUN_TABLES = """
    select table_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
    where database_name = current_database() and schema_name = 'sim' and column_name = 'run'
"""


def require_runs(connection: DuckDBPyConnection, runs: Sequence[str]) -> None:
    """Refuse a name that no stored run has."""
    rows = connection.execute("select run from sim.runs order by created_at, run").fetchall()
    stored = [run for (run,) in rows]
    for run in runs:
        if run not in stored:
            raise UserError(
                f"There is no run '{run}'. Stored runs: {', '.join(stored) or 'none'}. "
                "`cohortcast runs` describes them."
            )


def delete_run(connection: DuckDBPyConnection, run: str) -> None:
    """Delete all that is stored under the name `run`, if anything is."""
    for (table,) in connection.execute(_RUN_TABLES).fetchall():
        connection.execute(f"delete from sim.{identifier(table)} where run = ?", [run])


def drop_runs(connection: DuckDBPyConnection, runs: Sequence[str]) -> None:
    """Delete these runs, or none of them if one is not stored."""
    require_runs(connection, runs)
    for run in runs:
        delete_run(connection, run)


def list_runs(connection: DuckDBPyConnection) -> list[tuple[Any, ...]]:
    """A row of `RUN_COLUMNS` for each run, oldest first."""
    return connection.execute(
        """
        select run, geo, model, jump_off, horizon, trajectories, seed,
            strftime(created_at, '%Y-%m-%d %H:%M'),
            concat_ws(
                '; ',
                if(geo in (select geo from areas where is_synthetic), 'synthetic data', null),
                if(has_cells, null, 'summaries only'),
                nullif(assumptions, '')
            )
        from sim.runs
        order by created_at, run
        """
    ).fetchall()
