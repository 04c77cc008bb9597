"""Finding, naming and removing stored runs."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.sql import identifier
from cohortcast.warehouse.notation import command
from cohortcast.warehouse.wording import suggestion

LONGEST_NAME = 200
MOST_NAMED = 12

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
                f"There is no run '{run}'. Stored runs: {_some(stored)}."
                f"{suggestion(run, stored)} {command('runs')} describes them."
            )


def _some(runs: Sequence[str]) -> str:
    older = len(runs) - MOST_NAMED
    return (", ".join(runs[-MOST_NAMED:]) or "none") + f" and {older} older ones" * (older > 0)


def check_name(run: str, what: str = "run") -> None:
    if not (run.strip() and run.isprintable() and len(run) <= LONGEST_NAME):
        raise UserError(f"The name of a {what} has 1 to {LONGEST_NAME} printable characters.")


def require_unused(connection: DuckDBPyConnection, run: str) -> None:
    check_name(run)
    if connection.execute("from sim.runs where run = ?", [run]).fetchall():
        raise UserError(
            f"A run called {run!r} exists. Choose another name, or drop that run first."
        )


def run_tables(connection: DuckDBPyConnection) -> list[str]:
    """Those of schema `sim` that hold a part of a run."""
    return [table for (table,) in connection.execute(_RUN_TABLES).fetchall()]


def rename_run(connection: DuckDBPyConnection, run: str, new_name: str) -> None:
    require_runs(connection, [run])
    require_unused(connection, new_name)
    for table in run_tables(connection):
        sql = f"update sim.{identifier(table)} set run = ? where run = ?"
        connection.execute(sql, [new_name, run])


def delete_run(connection: DuckDBPyConnection, run: str) -> None:
    """Delete all that is stored under the name `run`, if anything is."""
    for table in run_tables(connection):
        connection.execute(f"delete from sim.{identifier(table)} where run = ?", [run])


def drop_runs(connection: DuckDBPyConnection, runs: Sequence[str]) -> None:
    """Delete these runs, or none of them if one is not stored."""
    require_runs(connection, runs)
    for run in runs:
        delete_run(connection, run)
