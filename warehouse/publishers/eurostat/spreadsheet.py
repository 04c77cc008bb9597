"""Workbooks of Eurostat's data browser and of its former data explorer.

Both have blocks of: rows that fix a dimension, header rows, and rows of values. The browser
names the columns' dimensions in its header rows (`TIME`) and the rows' in one below them
(`GEO (Labels)`). The explorer has one header row, which names both (`GEO/TIME`).
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

import polars as pl

from cohortcast.warehouse.publishers.eurostat.extract import (
    Extract,
    column,
    dataset_code,
    update_time,
)
from cohortcast.warehouse.reading.table import Row, Table
from cohortcast.warehouse.reading.workbooks import JoinedSheets, SheetTable

COVER_SHEETS = ("Summary", "Structure", "Übersicht", "Struktur")
UPDATED = re.compile(r"(?i)last updated?:?|letzte aktualisierung:?")
ABOUT = re.compile(r"(?i)data extracted|daten abgefragt|extracted on|source of|dataset|datensatz")
LEGEND = re.compile(r"(?i)special value|available flags|observation flags|spezial|verf\S+gbare")
EXPLORER_CORNER = re.compile(r"([A-Z_]+)(?:\(L\))?/([A-Z_]+)(?:\(L\))?")
BROWSER_HEADING = re.compile(r"TIME|[A-Z_]+ \((?:Labels|Codes|Beschriftungen)\)")
FLAGS = re.compile(r"[a-zA-Z]{0,5}")


@dataclass
class _Block:
    fixed: dict[str, str]
    headers: list[Row]
    body: list[Row] = field(default_factory=list)


def joined(sheets: list[SheetTable]) -> list[SheetTable]:
    """Eurostat spreads one table over a sheet per sex or age, behind two sheets about it."""
    if slices := [sheet for sheet in sheets if is_data_sheet(sheet)]:
        others = [s for s in sheets if s not in slices and s.sheet not in COVER_SHEETS]
        return [JoinedSheets(slices), *others]
    return sheets


def is_data_sheet(table: Table) -> bool:
    has_stamp = any(UPDATED.fullmatch(row.cells[0]) for row in table.head[:8])
    return has_stamp and any(map(_is_last_header, table.head))


def read(table: Table) -> Extract | None:
    if not is_data_sheet(table):
        return None
    opening = list(takewhile(lambda row: not _is_header(row), table.head))
    datasets = (dataset_code(row.text) for row in opening)
    stamps = [row.cells[1] for row in opening if UPDATED.fullmatch(row.cells[0]) and row.cells[1:]]
    slices = [cells for block in _blocks(table) for cells in _columns(table, block)]
    if not slices:
        raise table.damaged(table.head[-1].line, "no values follow the header")
    cells = pl.concat(slices, how="diagonal").fill_null("")
    return Extract(cells, next(filter(None, datasets), None), update_time("".join(stamps[:1])))


def _is_header(row: Row) -> bool:
    return _is_last_header(row) or bool(BROWSER_HEADING.fullmatch(row.cells[0]))


def _is_last_header(row: Row) -> bool:
    """Whether the row names the dimensions that run down the sheet."""
    cells = [cell for cell in row.cells if cell]
    is_explorers = any(EXPLORER_CORNER.fullmatch(cell) for cell in cells[:8])
    return is_explorers or all(map(BROWSER_HEADING.fullmatch, cells))


def _blocks(table: Table) -> Iterator[_Block]:
    """A block's values end at the first blank row."""
    rows = list(table.rows())
    fixed: dict[str, str] = {}
    in_legend, position = False, 0
    while position < len(rows):
        row = rows[position]
        run = _adjacent(rows, position) if _is_header(row) else []
        headers = list(takewhile(_is_header, run))
        if headers and _is_last_header(headers[-1]):
            body = list(takewhile(lambda row: not LEGEND.match(row.text), run[len(headers) :]))
            yield _Block(fixed, headers, body)
            fixed, in_legend = {}, False
            position += len(headers) + len(body)
            continue
        name, *values = filter(None, row.cells)
        if LEGEND.match(name) or ABOUT.match(name) or UPDATED.fullmatch(name):
            in_legend = bool(LEGEND.match(name))
        elif len(values) == 1 and not (in_legend and len(name) <= 5 and not name.isupper()):
            fixed[column(name)] = values[0]
        elif len(values) > 1 and not in_legend:
            raise table.damaged(row.line, "a row of values stands apart from its header")
        position += 1


def _adjacent(rows: list[Row], start: int) -> list[Row]:
    end = start + 1
    while end < len(rows) and rows[end].line == rows[end - 1].line + 1:
        end += 1
    return rows[start:end]


def _axes(block: _Block) -> tuple[list[str], dict[str, Row]]:
    """The dimension of each column of labels, and the header row of each other dimension."""
    *above, last = block.headers
    for index, cell in enumerate(last.cells):
        if corner := EXPLORER_CORNER.fullmatch(cell):
            return [*map(column, [*last.cells[:index], corner[1]])], {column(corner[2]): last}
    down = [column(cell) for cell in takewhile(BROWSER_HEADING.fullmatch, last.cells)]
    return down, {column(row.cells[0]): row for row in reversed(above)}


def _columns(table: Table, block: _Block) -> Iterator[pl.DataFrame]:
    down, across = _axes(block)
    width = len(block.headers[0].cells)
    for row in (*block.headers, *block.body):
        if len(row.cells) != width:
            raise table.damaged(row.line, f"it has {len(row.cells)} cells, not {width}")
    if not block.body:
        return
    columns = list(zip(*(row.cells for row in block.body), strict=True))
    left = pl.DataFrame(
        {"line": [row.line for row in block.body]}
        | {name: columns[down.index(name)] for name in down}  # codes stand before labels
    ).with_columns(pl.col(name).replace("", None).forward_fill() for name in set(down))
    is_flag = [all(map(FLAGS.fullmatch, cells)) for cells in columns] + [False]
    labels = dict(block.fixed)
    for index in range(len(down), width):
        if not is_flag[index]:
            labels |= {name: row.cells[index] for name, row in across.items() if row.cells[index]}
            yield left.with_columns(
                *(pl.lit(label).alias(name) for name, label in labels.items()),
                text=pl.Series(columns[index]),
                flag=pl.Series(columns[index + 1]) if is_flag[index + 1] else pl.lit(""),
            )
