"""Finding and removing stored runs."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.sql import identifier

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
