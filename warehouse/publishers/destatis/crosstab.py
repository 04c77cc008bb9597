"""GENESIS tables as they appear on screen, saved as CSV or as a workbook.

From top to bottom: title lines, header rows, the body and a footer. A value is described by
the title, the headers above it, the labels to its left, and the last rows that had labels only.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import accumulate, takewhile

import polars as pl

from cohortcast.warehouse.publishers.destatis import vocabulary
from cohortcast.warehouse.publishers.destatis.cube import Cube
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.table import Row, Table

# Without a number, only the prefix tells it from the title of anyone's table.
TABLE_NUMBER = re.compile(r"(?i)^(?:genesis-|(?=\w+: ?\d{5}-))(?:tabelle|table): ?(?:(\d{5})-)?")
FOOTER = re.compile(r"^(?:_{4,}|\S{1,12} (?:Statistisches Bundesamt|Federal Statistical Office))")
VALUE = re.compile(r"[-+]?\d[\d.,'\s]*(?:E[-+]\d+)?|[-./x…]|\.\.\.")


def read(table: Table) -> Cube | None:
    opening = [row.text for row in table.head[:12]]
    numbers = [found for text in opening if (found := TABLE_NUMBER.match(text))]
    named = list(filter(None, map(_named, opening)))
    if not (numbers or named) or not any(len(row.cells) > 1 for row in table.head):
        return None
    rows = list(table.rows())
    above_footer = list(takewhile(lambda row: not FOOTER.match(row.text), rows))
    if len(above_footer) == len(rows):
        raise table.damaged(rows[-1].line, "the table ends here, without the footer of GENESIS")
    footer = " ".join(row.text for row in rows[len(above_footer) :])
    known = max(i for i, text in enumerate(opening) if TABLE_NUMBER.match(text) or _named(text))
    titles = opening[:known] + [row.text for row in takewhile(_is_title, above_footer[known:])]
    cells = _cells(table, above_footer[len(titles) :])
    return Cube(
        cells.with_columns(
            pl.lit(label).alias(f"label_title_{index}")
            for index, label in enumerate(_title_labels(titles))
        ),
        statistic=(numbers and numbers[0][1]) or next(iter(named), None),
        title=" ".join(titles),
        decimal_mark="." if re.search(r"Federal Statistical|\bcreated", footer) else ",",
        vintage=_vintage(footer),
        footnotes=footer,
    )


def _named(line: str) -> str | None:
    return labels.match(vocabulary.STATISTICS, line)


def _is_title(row: Row) -> bool:
    return not any(row.cells[1:])


def _title_labels(titles: list[str]) -> Iterator[str]:
    """Title lines that hold for every cell: `Deutschland`, `Gestorbene (Anzahl)`, `Jahr: 2020`."""
    partitions = [member for partition in vocabulary.PARTITIONS for member in partition.values()]
    for title in titles:
        name, _, rest = title.partition(": ")
        label = rest if rest and vocabulary.is_variable_name(name) else title
        is_known = any(meaning(label) for meaning in vocabulary.DIMENSIONS.values())
        if is_known or label == rest or re.fullmatch("|".join(partitions), labels.folded(label)):
            yield label


def _vintage(footer: str) -> datetime | None:
    found = re.search(
        r"(?i)(?:stand|created|as at|as of): ?([\d./-]{10})\W+(\d\d:\d\d:\d\d)", footer
    )
    forms = ("%d.%m.%Y %H:%M:%S", "%Y-%m-%d %H:%M:%S")
    return labels.timestamp(f"{found[1]} {found[2]}", *forms) if found else None


def _cells(table: Table, rows: list[Row]) -> pl.DataFrame:
    headers = list(takewhile(_is_header, rows))
    body = rows[len(headers) :]
    if not headers or all(map(_is_title, body)):
        raise UnusableError("it is a GENESIS table, but has no column headers or no values")
    width = max(index for row in rows for index, cell in enumerate(row.cells) if cell) + 1
    stub = _stub_width(headers, body, width)
    left, values = _unfold_body(table, body, stub, width)
    above = _headings(headers, stub, width)
    is_flag = [
        index > 0 and set(column) <= vocabulary.QUALITY_FLAGS for index, column in enumerate(values)
    ]
    return pl.concat(
        left.with_columns(
            *(pl.lit(label).alias(f"label_above_{n}") for n, label in enumerate(above[index])),
            text=pl.Series(column),
            flag=pl.Series(values[index + 1])
            if any(is_flag[index + 1 : index + 2])
            else pl.lit(""),
        )
        for index, column in enumerate(values)
        if not is_flag[index]
    )


def _is_header(row: Row) -> bool:
    """Headers start with an empty cell, or in workbooks with the name of a variable."""
    first, *others = row.cells
    if _is_title(row):
        return vocabulary.is_variable_name(first)
    has_values = any(VALUE.fullmatch(cell) and not _is_numeric_label(cell) for cell in others)
    is_label = any(meaning(first) for meaning in vocabulary.DIMENSIONS.values())
    return not has_values and not is_label


def _is_numeric_label(cell: str) -> bool:
    return bool(vocabulary.time(cell) or labels.match(vocabulary.UNITS, cell))


def _stub_width(headers: list[Row], body: list[Row], width: int) -> int:
    """The number of columns with labels: all before the first one that has a heading."""
    for index in range(1, width):
        headings = [row.cells[index] for row in headers if index < len(row.cells)]
        if any(cell and not vocabulary.is_variable_name(cell) for cell in headings) and any(
            VALUE.fullmatch(row.cells[index]) for row in body if index < len(row.cells)
        ):
            return index
    raise UnusableError("it is a GENESIS table, but no column holds values")


def _continued(given: Sequence[str], before: Sequence[str]) -> list[str]:
    """Empty labels repeat those before them, up to the first level at which one is given."""
    first = next((level for level, label in enumerate(given) if label), len(given))
    return [*before[:first], *given[first:]]


def _headings(headers: list[Row], stub: int, width: int) -> list[list[str]]:
    """The labels above each column of values. A variable's name says nothing."""
    columns = zip(*((row.cells + [""] * width)[stub:width] for row in headers), strict=True)
    blank = [""] * len(headers)
    _, *filled = accumulate(columns, lambda before, new: _continued(new, before), initial=blank)
    return [["" if vocabulary.is_variable_name(cell) else cell for cell in row] for row in filled]


def _unfold_body(
    table: Table, body: list[Row], stub: int, width: int
) -> tuple[pl.DataFrame, list[tuple[str, ...]]]:
    """All labels of each row of values, and the values by column."""
    depth = len(list(takewhile(lambda row: not any(row.cells[stub:]), body)))
    sections, pending, left = [""] * depth, list[str](), [""] * stub
    described, values = [], []
    for row in body:
        if not any(row.cells[stub:]):
            pending.append(row.text)
            continue
        if len(pending) > depth:
            raise table.damaged(row.line - 1, "the row has labels but no values")
        if len(row.cells) < width:
            raise table.damaged(row.line, f"it has {len(row.cells)} cells, not {width}")
        # Several rows of labels in a run replace as many of the innermost levels.
        sections[depth - len(pending) :] = pending
        pending = []
        left = _continued(row.cells[:stub], left)
        described.append((row.line, *sections, *left))
        values.append(row.cells[stub:width])
    schema = {"line": pl.Int64} | {f"label_left_{n}": pl.String for n in range(depth + stub)}
    return pl.DataFrame(described, schema, orient="row"), list(zip(*values, strict=True))
