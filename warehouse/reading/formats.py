"""Finds the table in a file and unpacks it into rows. The content chooses the reader."""

from collections.abc import Sequence

from cohortcast.warehouse.publishers import publishers
from cohortcast.warehouse.publishers.tidy import reader as tidy
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.archives import MEGABYTE, Document
from cohortcast.warehouse.reading.base import Reading, UnusableError
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.reading.text import text_tables
from cohortcast.warehouse.reading.workbooks import is_office_file, sheet_tables

MAX_BYTES_IN_MEMORY = 512 * MEGABYTE
RELAY = "Lay it out as a tidy table with the columns geo, year, measure, sex, age, value"


def tables(document: Document) -> list[Sequence[Table]]:
    """For each table in a file, the ways in which it can be split into cells."""
    if not is_office_file(document):
        return [text_tables(document)]
    sheets = sheet_tables(document)
    if not sheets:
        raise UnusableError("the workbook is empty")
    for publisher in publishers():
        sheets = publisher.join_sheets(sheets)
    return [[sheet] for sheet in sheets]


def read(candidates: Sequence[Table]) -> tuple[Table, Reading]:
    is_large = candidates[0].document.path.stat().st_size > MAX_BYTES_IN_MEMORY
    for table in candidates:
        for publisher in publishers():
            if (publisher.reads_in_blocks or not is_large) and (reading := publisher.read(table)):
                return table, reading
    if is_large:
        raise UnusableError(
            f"it is larger than the limit of {MAX_BYTES_IN_MEMORY // MEGABYTE} MB for other "
            "files than the UN's; split it by country"
        )
    raise UnusableError(_why_unknown(candidates[0]))


def _why_unknown(table: Table) -> str:
    if missing := tidy.missing_columns(table):
        return f"it looks like a tidy table, but has no column {' or '.join(missing)}"
    if sum(any(map(_is_age_label, row.cells[:2])) for row in table.head) >= 5:
        margins = [*table.head[0].cells, *(row.cells[0] for row in table.head)]
        has_year = any(labels.year(cell) or labels.day(cell) for cell in margins)
        lacking = "the measure nor the area" if has_year else "the year, the measure nor the area"
        return f"it is a table by age with no title, and names neither {lacking}. {RELAY}"
    return (
        "it is in no layout of HMD, HFD, Destatis, Eurostat, the UN or the OECD, and lacks the "
        "header of a tidy table (geo, year, measure, value)"
    )


def _is_age_label(cell: str) -> bool:
    return not cell.isdigit() and labels.age(cell) not in (None, labels.ALL)
