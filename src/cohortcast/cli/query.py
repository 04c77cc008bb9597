"""The `query` command."""

import sys
from contextlib import nullcontext, redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cohortcast.cli.common import DEFAULT_DB, Db, print_table, say, warn
from cohortcast.errors import UserError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

TABLE_ROWS = 100_000


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    PARQUET = "parquet"


def query(
    sql: Annotated[
        str, typer.Argument(metavar="SQL", help="One or more statements, or - for standard input.")
    ],
    format: Annotated[
        Format | None, typer.Option(help="By default the suffix of --output, else a table.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save the result instead of printing it."
        ),
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help="Allow changes. All statements succeed, or none.")
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Run SQL, read-only unless --write, and show the last statement's result.

    \b
    Examples:
      cohortcast query "show tables"
      cohortcast query "from forecast_quantiles where indicator = 'tfr'" --output tfr.csv
      cohortcast query --write "create view women as from population where sex = 'female'"
    """
    from cohortcast.warehouse.query import run_query
    from cohortcast.warehouse.results import replacing

    format = format or _format_of(output)
    if format is Format.PARQUET and not output:
        raise UserError("Parquet cannot be printed. Add --output FILE.")
    with run_query(db, sys.stdin.read() if sql == "-" else sql, write=write) as answer:
        if answer.rows is None and output:
            raise UserError("The last statement gives no rows to save. End with a SELECT.")
        if answer.rows is not None:
            with replacing(output, db) if output else nullcontext() as path:
                _write(answer.connection, answer.rows, format, path)
    if write and answer.rows is None:
        count = answer.changed_rows
        say("Done." if count is None else f"Done: {count:,} row(s) changed.")


def _format_of(output: Path | None) -> Format:
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if suffix in ("", "txt"):
        return Format.TABLE
    if suffix not in list(Format):
        raise UserError(
            f"`query` cannot tell a format from the name {output}. End it in .csv, .json or "
            ".parquet, or add --format. `cohortcast export` writes workbooks and DuckDB files."
        )
    return Format(suffix)


def _write(
    connection: "DuckDBPyConnection", rows: "DuckDBPyRelation", format: Format, path: Path | None
) -> None:
    if path is None:
        _print(connection, rows, format)
    elif format is Format.PARQUET:
        rows.write_parquet(str(path))
    else:
        with path.open("w", encoding="utf-8", newline="") as file, redirect_stdout(file):
            _print(connection, rows, format)


def _print(connection: "DuckDBPyConnection", rows: "DuckDBPyRelation", format: Format) -> None:
    from cohortcast.warehouse import results

    if format is Format.CSV:
        results.write_csv(connection, rows, sys.stdout)
    elif format is Format.JSON:
        results.write_json(connection, rows, sys.stdout)
    else:
        shown = results.first_rows(rows, TABLE_ROWS + 1)
        print_table(rows.columns, shown[:TABLE_ROWS])
        if len(shown) > TABLE_ROWS:
            warn(f"Only the first {TABLE_ROWS:,} rows are shown. Other formats give all of them.")
