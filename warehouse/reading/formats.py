"""Finds the tables in a file, and the reader of each. The content chooses both."""

from collections.abc import Sequence

from cohortcast.warehouse.publishers import publishers
from cohortcast.warehouse.publishers.tidy.reader import read_any
from cohortcast.warehouse.publishers.tidy.unsaid import NO_TABLE
from cohortcast.warehouse.reading.archives import MEGABYTE, Document
from cohortcast.warehouse.reading.base import Reading, UnusableError
from cohortcast.warehouse.reading.cubes import cube_tables
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.reading.text import text_tables
from cohortcast.warehouse.reading.workbooks import is_office_file, sheet_tables

MAX_BYTES_IN_MEMORY = 512 * MEGABYTE


def tables(document: Document) -> list[Sequence[Table]]:
    """For each table in a file, the ways in which it can be split into cells."""
    if not is_office_file(document):
        cubes = cube_tables(document)
        return [[cube] for cube in cubes] if cubes else [text_tables(document)]
    sheets = sheet_tables(document)
    if not sheets:
        raise UnusableError("the workbook is empty")
    for publisher in publishers():
        sheets = publisher.join_sheets(sheets)
    return [[sheet] for sheet in sheets]


def read(candidates: Sequence[Table]) -> tuple[Table, Reading]:
    is_large = candidates[0].document.path.stat().st_size > MAX_BYTES_IN_MEMORY
    for table in candidates:
        for publisher in () if table.is_cube else publishers():
            if (publisher.reads_in_blocks or not is_large) and (reading := publisher.read(table)):
                return table, reading
    if is_large:
        raise UnusableError(
            f"it is larger than the limit of {MAX_BYTES_IN_MEMORY // MEGABYTE} MB for other "
            "files than the UN's; split it by country"
        )
    for table in candidates[:2]:
        if reading := read_any(table):
            return table, reading
    raise UnusableError(NO_TABLE)
