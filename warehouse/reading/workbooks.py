"""The sheets of xlsx, xls and ods workbooks as tables of text."""

import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from xml.parsers import expat

import fastexcel
import polars as pl

from cohortcast.warehouse.reading.archives import ARCHIVE_ERRORS, MEGABYTE, ZIP_MAGIC, Document
from cohortcast.warehouse.reading.base import FETCH_AGAIN, DamagedError, UnusableError
from cohortcast.warehouse.reading.table import HEAD_ROWS, PADDING, Row, Table, check_size

OLE_MAGIC = b"\xd0\xcf\x11\xe0"
MAX_WORKBOOK_BYTES = 512 * MEGABYTE
RECORDS = pl.Schema({"line": pl.Int64(), "cells": pl.List(pl.String)})


def is_office_file(document: Document) -> bool:
    return document.start(4).startswith((OLE_MAGIC, *ZIP_MAGIC))


def sheet_tables(document: Document) -> list["SheetTable"]:
    _check_is_workbook(document)
    parse = _parse_apart if document.start(4) == OLE_MAGIC else _parse
    try:
        sheets = parse(document.path)
    except (fastexcel.FastExcelError, ValueError) as error:
        reason = str(error).partition("\n")[0]
        raise DamagedError(document.name, None, f"the workbook is unreadable ({reason})") from error
    return [SheetTable(document, name, cells) for name, cells in sheets.items() if cells.height]


def _parse(path: Path) -> dict[str, pl.DataFrame]:
    book = fastexcel.read_excel(path.read_bytes())
    return {name: _cells(book, name) for name in book.sheet_names}


def _parse_apart(path: Path) -> dict[str, pl.DataFrame]:
    """An xls file has no checksums, and a damaged one can abort the process that parses it."""
    program = f"import sys, {__name__} as workbook; workbook.print_sheets(sys.argv[1])"
    child = subprocess.run([sys.executable, "-P", "-c", program, path], capture_output=True)
    if child.returncode:
        raise ValueError("its xls records are broken")
    sheets = json.loads(child.stdout).items()
    return {name: pl.DataFrame(rows, RECORDS, orient="row") for name, rows in sheets}


def print_sheets(path: str) -> None:
    print(json.dumps({name: cells.rows() for name, cells in _parse(Path(path)).items()}))


def _check_is_workbook(document: Document) -> None:
    if document.start(4) == OLE_MAGIC:
        _check_bytes(document.path.stat().st_size)
        content = document.path.read_bytes()
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise UnusableError("it is protected by a password; save it without one")
        if not document.name.lower().endswith(".xls") and b"o\0o\0k\0" not in content:
            raise UnusableError("it is an office document, but no workbook")
        return
    try:
        with zipfile.ZipFile(document.path) as archive:
            _check_package(archive)
    except (*ARCHIVE_ERRORS, RuntimeError) as error:
        raise DamagedError(document.name, None, "the workbook cannot be unpacked") from error


def _check_package(archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    is_ods = "mimetype" in names and b"spreadsheet" in archive.read("mimetype")
    if not is_ods and not any(name.startswith("xl/") for name in names):
        raise UnusableError("it is an office document, but no workbook")
    _check_bytes(sum(info.file_size for info in archive.infolist()))
    for name in names:
        content = archive.read(name)  # verifies the checksum, which the parser does not
        if name.startswith("xl/worksheets/"):
            check_size(*_extent(content))
        elif is_ods and name == "content.xml":
            _OdsExtent().check(content)


def _check_bytes(size: int) -> None:
    if size > MAX_WORKBOOK_BYTES:
        raise UnusableError(
            f"the workbook is larger than the limit of {MAX_WORKBOOK_BYTES // MEGABYTE} MB "
            "unpacked; save it as CSV"
        )


def _extent(sheet_xml: bytes) -> tuple[int, int]:
    """Rows and columns up to the last cell that has content."""
    rows, letters = 0, set()
    for cell in re.finditer(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>]{0,200}(?<!/)>', sheet_xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    widths = (sum((c - 64) * 26**i for i, c in enumerate(reversed(name))) for name in letters)
    return rows, max(widths, default=0)


class _OdsExtent:
    """An ods file can repeat a row, a cell or a space any number of times in a few bytes."""

    def __init__(self) -> None:
        self._rows = self._row_repeats = self._columns = self._cell_repeats = 0
        self._height = self._width = self._earlier_cells = self._characters = 0

    def check(self, content: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._add_text(len(text))
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            raise ValueError(error) from error

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier_cells += self._height * self._width
            self._rows = self._height = self._width = 0
        elif tag == "table:table-row":
            self._row_repeats = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self._rows, self._columns = self._rows + self._row_repeats, 0
        elif tag.endswith("table-cell"):
            self._cell_repeats = abs(int(attributes.get("table:number-columns-repeated", 1)))
            self._columns += self._cell_repeats
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                self._height, self._width = self._rows, max(self._width, self._columns)
                check_size(self._height + self._earlier_cells // max(self._width, 1), self._width)
                self._add_text(len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self._add_text(abs(int(attributes.get("text:c", 1))))

    def _add_text(self, length: int) -> None:
        self._characters += length * self._row_repeats * self._cell_repeats
        _check_bytes(self._characters)


def as_digits(number: pl.Expr) -> pl.Expr:
    """A number's text, with all its digits, which cannot pass for one with a thousands mark."""
    return number.cast(pl.String).str.strip_suffix(".0").str.replace(r"\.([0-9]{3})$", ".${1}0")


def _cells(book: fastexcel.ExcelReader, sheet: str) -> pl.DataFrame:
    """Text for every cell."""
    load = partial(book.load_sheet, sheet, header_row=None, skip_rows=0)
    loaded = load(dtypes="string")
    check_size(loaded.height, loaded.width)
    texts = _with_errors(loaded)
    if texts.is_empty():
        return texts
    # Of all that reads as a number, only true numbers also read as booleans.
    numbers, booleans = load(dtypes="float").to_polars(), load(dtypes="boolean").to_polars()
    columns = (
        pl.when(boolean.is_not_null() & (number != number.floor()))
        .then(as_digits(pl.lit(number)))
        .otherwise(text)
        for text, number, boolean in zip(texts, numbers, booleans, strict=True)
    )
    cells = pl.concat_list(column.fill_null("") for column in columns)
    return texts.select(line=pl.int_range(1, pl.len() + 1), cells=cells).filter(
        pl.col("cells").list.join("").str.strip_chars(PADDING) != ""
    )


def _with_errors(sheet: fastexcel.ExcelSheet) -> pl.DataFrame:
    """A failed formula must not pass for an empty cell."""
    batch, failures = sheet.to_arrow_with_errors()
    texts = pl.DataFrame(batch)
    for failure in failures.errors if failures else ():
        texts[failure.offset_position] = "N/A" if "(NA)" in failure.detail else "formula error"
    return texts


class SheetTable(Table):
    def __init__(self, document: Document, sheet: str, cells: pl.DataFrame) -> None:
        super().__init__(document)
        self.sheet = sheet
        self._cells = cells

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def records(self, after: int = 0) -> Iterator[pl.DataFrame]:
        yield self._cells.filter(pl.col("line") > after)


class JoinedSheets(SheetTable):
    """Sheets that are slices of one table, one below the other."""

    _ROWS_PER_SHEET = 10_000_000

    def __init__(self, sheets: Sequence[SheetTable]) -> None:
        self._names = [sheet.name for sheet in sheets]
        slices = (
            records.with_columns(pl.col("line") + index * self._ROWS_PER_SHEET)
            for index, sheet in enumerate(sheets)
            for records in sheet.records()
        )
        super().__init__(sheets[0].document, "", pl.concat(slices))

    def damaged(self, line: int | None, problem: str, remedy: str = FETCH_AGAIN) -> DamagedError:
        index, row = divmod(line or 0, self._ROWS_PER_SHEET)
        return DamagedError(self._names[index], row or None, problem, remedy)
