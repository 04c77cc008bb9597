"""An export as an Excel workbook with a sheet per table. No cell is ever a formula or a link."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

import pyarrow as pa
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from cohortcast.warehouse.outputs.export.tables import SIGNATURE, Table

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


def write(path: Path, tables: Iterable[Table]) -> list[str]:
    """Write the workbook, and return a warning for each table that Excel's limits affect."""
    workbook = Workbook(path, {**_OPTIONS, "tmpdir": path.parent})
    workbook.set_properties({"author": SIGNATURE})
    try:
        with workbook:
            return [
                warning
                for relation, rows in tables
                for warning in _write_table(workbook, relation.name, rows)
            ]
    except FileCreateError as error:
        raise error.args[0] from None


def is_export(path: Path) -> bool:
    """True until someone saves the workbook, which makes them its last author."""
    try:
        with zipfile.ZipFile(path) as archive:
            return f"lastModifiedBy>{SIGNATURE}<".encode() in archive.read("docProps/core.xml")
    except (IsADirectoryError, KeyError, zipfile.BadZipFile):
        return False


def _write_table(workbook: Workbook, name: str, rows: pa.Table) -> Iterator[str]:
    sheets, shortened = [], 0
    for start in range(0, max(rows.num_rows, 1), ROWS_PER_SHEET):
        sheet = workbook.add_worksheet(_free_sheet_name(workbook, name))
        part = rows.slice(start, ROWS_PER_SHEET)
        _write_header(workbook, sheet, part)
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


def _write_header(workbook: Workbook, sheet: Worksheet, rows: pa.Table) -> None:
    sheet.set_row(0, None, workbook.add_format({"bold": True}))
    for column, field in enumerate(rows.schema):
        sheet.set_column(column, column, max(len(field.name) + 4, _usual_width(field.type)))
        _write_cell(sheet, 0, column, field.name)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows.num_rows, rows.num_columns - 1)


def _usual_width(kind: pa.DataType) -> int:
    return 12 if pa.types.is_integer(kind) or pa.types.is_floating(kind) else 20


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
