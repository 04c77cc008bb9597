"""Writing a query's result as CSV, JSON or Parquet, a batch of rows at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import atomic, disk
from cohortcast.warehouse.file.sql import identifier, literal

_BATCH_ROWS = 10_000
_FORMULA_START = r"^([\t\r]|\s*[-+=@])"
_PLAIN_NUMBER = r"[-+]?\d*\.?\d+"


def write_csv(connection: DuckDBPyConnection, rows: DuckDBPyRelation, file: TextIO) -> None:
    """NULL is an empty field. Text that a spreadsheet would run gets a leading apostrophe."""
    names = [_csv_text(literal(name)) for name in rows.columns]
    fields = [
        f"#{position}::varchar" if _is_number(kind.id) else _csv_text(f"#{position}::varchar")
        for position, kind in enumerate(rows.types, start=1)
    ]
    for relation, cells in ((connection.sql("select 1"), names), (rows, fields)):
        line = " || ',' || ".join(f"coalesce({cell}, '')" for cell in cells)
        for batch in _batches(connection, relation.select(line)):
            file.write("\n".join(batch) + "\n")


def write_json(connection: DuckDBPyConnection, rows: DuckDBPyRelation, file: TextIO) -> None:
    """An array of objects. JSON has no NaN or infinity, so those are written as text."""
    members = [
        f"{identifier(name)} := {_json_value(f'#{position}', kind.id)}"
        for position, (name, kind) in enumerate(
            zip(_unique(rows.columns), rows.types, strict=True), 1
        )
    ]
    opening = "[\n"
    for batch in _batches(
        connection, rows.select(f"to_json(struct_pack({', '.join(members)}))::varchar")
    ):
        file.write(opening + ",\n".join(batch))
        opening = ",\n"
    file.write("[]\n" if opening == "[\n" else "\n]\n")


def first_rows(rows: DuckDBPyRelation, limit: int) -> list[tuple[Any, ...]]:
    """Rows to show: floating-point numbers as such, and all else as DuckDB spells it."""
    cells = [
        f"#{position}::varchar" + ("::double" if kind.id in ("float", "double") else "")
        for position, kind in enumerate(rows.types, start=1)
    ]
    return rows.limit(limit).select(", ".join(cells)).fetchall()


@contextmanager
def replacing(path: Path, db: Path) -> Iterator[Path]:
    """A file to write, which becomes `path` only when it is complete."""
    if path.exists() and db.exists() and path.samefile(db):
        raise UserError(f"{path} is the warehouse itself. Give --output another file.")
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise UserError(f"Cannot write {path}. Give --output a file in a folder that exists.")
    if path.exists() and not path.is_file():  # A pipe or a device is written to, not replaced.
        yield path
        return
    with disk.explaining_faults(path), atomic.replacing(path.resolve()) as unfinished:
        yield unfinished


def _batches(connection: DuckDBPyConnection, lines: DuckDBPyRelation) -> Iterator[list[str]]:
    result = connection.execute(lines.sql_query())  # A relation would first hold all its rows.
    while batch := result.fetchmany(_BATCH_ROWS):
        yield [line for (line,) in batch]


def _is_number(kind: str) -> bool:
    return kind.endswith(("int", "integer")) or kind in ("float", "double", "decimal")


def _csv_text(text: str) -> str:
    is_formula = (
        f"regexp_matches({text}, '{_FORMULA_START}') "
        f"and not regexp_full_match({text}, '{_PLAIN_NUMBER}')"
    )
    guarded = f"if({is_formula}, '''' || {text}, {text})"
    quoted = f"""'"' || replace({guarded}, '"', '""') || '"'"""
    return rf"""if(regexp_matches({text}, '^$|[",;\t\r\n]'), {quoted}, {guarded})"""


def _json_value(column: str, kind: str) -> str:
    if kind not in ("float", "double"):
        return column
    # By way of text, a 32-bit 0.1 stays 0.1 instead of becoming 0.10000000149.
    return f"if(isfinite({column}), to_json({column}::varchar::double), to_json({column}::varchar))"


def _unique(names: list[str]) -> list[str]:
    """Column names as keys: a repeated `year` becomes `year_1`."""
    keys: list[str] = []
    for name in names:
        key, repeat = name, 0
        while key.lower() in map(str.lower, keys):
            repeat += 1
            key = f"{name}_{repeat}"
        keys.append(key)
    return keys
