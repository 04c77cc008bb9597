"""An export as an Excel workbook with a sheet per table. No cell is ever a formula or a link."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from cohortcast.warehouse.outputs.export.tables import SIGNATURE, Column, Relation, Table

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_MAX_CHARACTERS = 32_767
_MAX_SHEET_NAME = 31
_MAX_EXACT_INTEGER = 10**15
_OPTIONS = {
    "constant_memory": True,
    "nan_inf_to_errors": True,
    "remove_timezone": True,
    "default_date_format": "yyyy-mm-dd hh:mm:ss",
}


def write(path: Path, tables: Iterable[Table], author: str = SIGNATURE) -> list[str]:
    """Write the workbook, and return a warning for each table that Excel's limits affect."""
    workbook = Workbook(path, {**_OPTIONS, "tmpdir": path.parent})
    workbook.set_properties({"author": author})
    try:
        with workbook:
            return [
                warning
                for relation, rows in tables
                for warning in _write_table(workbook, relation, rows)
            ]
    except FileCreateError as error:
        raise error.args[0] from None


def write_result(path: Path, rows: pa.Table) -> list[str]:
    """A query's rows. It is no export, so a later one will not replace it."""
    columns = tuple(Column(name, "", "") for name in rows.column_names)
    return write(path, [(Relation("result", "", columns), rows)], author="cohortcast")


def is_export(path: Path) -> bool:
    """True until someone saves the workbook, which makes them its last author."""
    try:
        with zipfile.ZipFile(path) as archive:
            return f"lastModifiedBy>{SIGNATURE}<".encode() in archive.read("docProps/core.xml")
    except (IsADirectoryError, KeyError, zipfile.BadZipFile):
        return False


def _write_table(workbook: Workbook, relation: Relation, rows: pa.Table) -> Iterator[str]:
    name, sheets, shortened = relation.name, [], 0
    for start in range(0, max(rows.num_rows, 1), ROWS_PER_SHEET):
        sheet = workbook.add_worksheet(_free_sheet_name(workbook, name))
        part = rows.slice(start, ROWS_PER_SHEET)
        _write_header(workbook, sheet, relation, part)
        for row, values in enumerate(_records(part), start=1):
            for column, value in enumerate(values):
                _write_cell(sheet, row, column, value)
                shortened += isinstance(value, str) and len(value) > _MAX_CHARACTERS
        sheets.append(sheet.name)
    if len(sheets) > 1:
        yield (
            f"{name} has {rows.num_rows:,} rows and a sheet holds {ROWS_PER_SHEET:,}, "
            f"so it is spread over the sheets {', '.join(sheets)}."
        )
    if shortened:
        yield (
            f"{shortened} of the texts in {name} are cut at Excel's limit of {_MAX_CHARACTERS:,} "
            "characters. The other formats keep them whole."
        )


def _free_sheet_name(workbook: Workbook, table: str) -> str:
    taken = {sheet.name.lower() for sheet in workbook.worksheets()}
    stem = re.sub(r"\W", "_", table)
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (stem[: _MAX_SHEET_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.lower() not in taken)


def _write_header(workbook: Workbook, sheet: Worksheet, relation: Relation, rows: pa.Table) -> None:
    """The names stay as they are, for programs. Each one's meaning and unit is a note on it."""
    sheet.set_row(0, None, workbook.add_format({"bold": True}))
    for at, (column, values) in enumerate(zip(relation.columns, rows.columns, strict=True)):
        width = max(len(column.name) + 4, _usual_width(values.type))
        style = workbook.add_format({"num_format": _number_format(column, values)})
        sheet.set_column(at, at, width, style)
        _write_cell(sheet, 0, at, column.name)
        if column.description:
            sheet.write_comment(
                0, at, " " * column.description.startswith("<r>") + column.description
            )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows.num_rows, rows.num_columns - 1)


def _number_format(column: Column, values: pa.ChunkedArray) -> str:
    """It only changes what is shown. Whole numbers stay plain, as most are years, ages or seeds."""
    if not pa.types.is_floating(values.type):
        return "General"
    if re.search(r"\(fraction (of|per)[^)]*\)\.?$", column.description):
        return "0.0%"
    # Cell by cell, since a column may hold populations in some rows and rates in others.
    return "[>=1000]#,##0;[<=-1000]-#,##0;" + ("0.000000" if _has_tiny(values) else "0.000")


def _has_tiny(values: pa.ChunkedArray) -> bool:
    sizes = pc.abs(values)
    return bool(pc.any(pc.and_(pc.greater(sizes, 0), pc.less(sizes, 0.01))).as_py())


def _usual_width(kind: pa.DataType) -> int:
    return 14 if pa.types.is_integer(kind) or pa.types.is_floating(kind) else 20


def _records(rows: pa.Table) -> Iterator[tuple[object, ...]]:
    for batch in rows.to_batches(max_chunksize=10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _write_cell(sheet: Worksheet, row: int, column: int, value: object) -> None:
    if value is None:
        return
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, float | Decimal) or (
        isinstance(value, int) and abs(value) < _MAX_EXACT_INTEGER
    ):
        sheet.write_number(row, column, value)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value)
    elif (text := str(value)[:_MAX_CHARACTERS]).startswith("<r>"):
        # XlsxWriter would take this for its own markup, and leave it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
