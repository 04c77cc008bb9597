"""Printing or saving the answer to a query."""

import sys
from contextlib import nullcontext, redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.terminal.printing import print_table, say, warn

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

    from cohortcast.warehouse.outputs.query import Answer

TABLE_ROWS = 100_000


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    PARQUET = "parquet"
    XLSX = "xlsx"


def choose_format(format: Format | None, output: Path | None) -> Format:
    format = format or _format_of(output)
    if format in (Format.PARQUET, Format.XLSX) and not output:
        raise UserError(f"The format {format} cannot be printed. Add --output FILE.")
    return format


def write_rows(answer: "Answer", format: Format, output: Path | None, db: Path) -> None:
    from cohortcast.warehouse.outputs.results import replacing

    if answer.rows is None and output:
        raise UserError("The last statement gives no rows to save. End with a SELECT.")
    if answer.rows is not None:
        with replacing(output, db) if output else nullcontext() as path:
            _write(answer.connection, answer.rows, format, path)


def print_changes(answer: "Answer") -> None:
    if answer.rows is None:
        count = answer.changed_rows
        say("Done." if count is None else f"Done: {count:,} row(s) changed.")


def _format_of(output: Path | None) -> Format:
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if suffix in ("", "txt"):
        return Format.TABLE
    if suffix not in list(Format):
        raise UserError(
            f"`query` cannot tell a format from the name {output}. End it in .csv, .json, "
            ".parquet or .xlsx, or add --format. `cohortcast export` writes DuckDB files."
        )
    return Format(suffix)


def _write(
    connection: "DuckDBPyConnection", rows: "DuckDBPyRelation", format: Format, path: Path | None
) -> None:
    if path is None:
        _print(connection, rows, format)
    elif format is Format.PARQUET:
        rows.write_parquet(str(path))
    elif format is Format.XLSX:
        from cohortcast.warehouse.outputs.export import workbook

        for warning in workbook.write_result(path, rows.to_arrow_table()):
            warn(warning)
    else:
        with path.open("w", encoding="utf-8", newline="") as file, redirect_stdout(file):
            _print(connection, rows, format)


def _print(connection: "DuckDBPyConnection", rows: "DuckDBPyRelation", format: Format) -> None:
    from cohortcast.warehouse.outputs import results

    if format is Format.CSV:
        results.write_csv(connection, rows, sys.stdout)
    elif format is Format.JSON:
        results.write_json(connection, rows, sys.stdout)
    else:
        shown = results.first_rows(rows, TABLE_ROWS + 1)
        print_table(rows.columns, shown[:TABLE_ROWS])
        if len(shown) > TABLE_ROWS:
            warn(f"Only the first {TABLE_ROWS:,} rows are shown. Other formats give all of them.")
