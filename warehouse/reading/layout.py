"""Unfolds any table into one row per value, with all the labels that describe the value.

From top to bottom a table has titles, header rows, a body and footnotes. A value is described by
the headings above it, the labels in its row, and the last rows that had labels only.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import polars as pl

from cohortcast.warehouse.reading import facts
from cohortcast.warehouse.reading.base import FETCH_AGAIN, DamagedError, UnusableError
from cohortcast.warehouse.reading.outline import NUMBER, SAMPLE_ROWS, VALUE, Outline, outline
from cohortcast.warehouse.reading.table import HEAD_ROWS, PADDING, REMARK, Row, Table, check_size
from cohortcast.warehouse.wording import counted

DOWN, ACROSS, SECTIONS = "down", "across", "in sections"
UNALIGNED = "a label does not stand at the start of the {} that it spans; repeat it for each"


@dataclass(frozen=True)
class Variable:
    column: str
    """Its labels' column in the cells."""
    name: str
    """What the table calls it, if anything."""
    place: str
    address: str
    """What a user can call it in any case: `B`, `header`, `section2`."""


@dataclass
class Layout:
    cells: pl.DataFrame
    """`line`, `text`, `flag`, and a column `label_*` for each variable."""
    variables: list[Variable]
    titles: list[str]
    footnotes: list[str]
    faults: list[DamagedError] = field(default_factory=list)
    """To be raised by a reader that takes the table for one of its own."""

    def raise_fault(self) -> None:
        if self.faults:
            raise self.faults[0]


def unfold(table: Table, end: int | None = None, tidy_header: Row | None = None) -> Layout | None:
    """The table above line `end`, if it has headings over values."""
    records = pl.concat(table.records())
    records = records.filter(pl.col("line") < end) if end else records
    shape = outline(_with_whole_sentences(records.head(SAMPLE_ROWS)), table.hints, tidy_header)
    if shape is None:
        return None
    body = _Body(table, records.filter(pl.col("line") > shape.headers[-1].line), shape)
    return body.unfolded(is_tidy=tidy_header is not None)


def _rows(records: pl.DataFrame) -> list[Row]:
    pairs = records.select("line", "cells").iter_rows()
    return [Row(line, [cell.strip(PADDING) for cell in cells]) for line, cells in pairs]


def _with_whole_sentences(records: pl.DataFrame) -> list[Row]:
    """A title's commas are followed by spaces, unlike those of the header below it."""
    rows = _rows(records)
    for position, cells in enumerate(records["cells"].head(HEAD_ROWS).to_list()):
        others = [cell for cell in cells[1:] if cell.strip()]
        if others and not all(cell.startswith(" ") for cell in others):
            corner = rows[position].cells[0]
            is_header = not corner or facts.name_role(corner)
            is_split = (any(row.cells[1:]) and row.cells[0] for row in rows[:position])
            titles = [
                Row(row.line, [_sentence(row)]) if split else row
                for row, split in zip(rows, is_split, strict=False)
            ]
            return [*titles, *rows[position:]] if is_header else rows
    return rows


def _sentence(row: Row) -> str:
    return ", ".join(" ".join(cell.split()) for cell in row.cells if cell).replace(":, ", ": ")


def _numbered(word: str, index: int) -> str:
    return f"{word}{index + 1}" if index else word


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


class _Body:
    """The rows below the header, with a column for each of the table's, named by its index."""

    def __init__(self, table: Table, records: pl.DataFrame, shape: Outline) -> None:
        self.table, self.shape = table, shape
        self.faults: list[DamagedError] = []
        self.titles = list(map(_sentence, shape.titles))
        cells = pl.col("cells").list
        check_size(records.height, shape.width, given=int(records["cells"].list.len().sum()))
        self.rows = records.with_columns(
            cells.get(i, null_on_oob=True).str.strip_chars(PADDING).fill_null("").alias(str(i))
            for i in range(shape.width)
        )

    def unfolded(self, is_tidy: bool) -> Layout:
        is_data, is_header = self._kinds()
        rows = self.rows.with_columns(is_data=is_data, is_header=is_header)
        data, others = rows.filter(pl.col("is_data")), rows.filter(~pl.col("is_data"))
        self._check_widths(data)
        blocks = self._blocks(_rows(others.filter(pl.col("is_header"))))
        lone = _rows(others.filter(~pl.col("is_header")))
        last = data["line"][-1] if data.height else 0
        sections = self._sections([row for row in lone if row.line < last], data, blocks, is_tidy)
        footnotes = [row for row in lone if row.line > last]
        if footnotes and is_tidy:
            self._note_remarks(footnotes)
        data = self._continued(data.drop("cells"), is_tidy).join_asof(sections, on="line")
        cells, across = self._with_headings(data, blocks)
        variables = [
            Variable(column, "", SECTIONS, _numbered("section", level))
            for level, column in enumerate(sections.columns[1:])
        ]
        variables += [
            Variable(f"label_{index}", name, DOWN, _letter(index))
            for index, name in self.shape.labels.items()
        ]
        notes = list(map(_sentence, footnotes))
        return Layout(cells, variables + across, self.titles, notes, self.faults)

    def _kinds(self) -> tuple[pl.Series, pl.Series]:
        """Which rows hold values or could, and which repeat the header."""
        rows, shape = self.rows, self.shape
        stub = [pl.col(str(index)) for index in shape.labels]
        values = pl.col(map(str, shape.values))
        first = pl.col("cells").list.first().str.strip_chars(PADDING)
        filled = pl.sum_horizontal(pl.col(map(str, range(shape.width))) != "")
        is_remark = first.str.starts_with("#") | (first.str.contains(REMARK) & (filled <= 2))
        has_value = rows.select(pl.any_horizontal(values.str.contains(VALUE)) & ~is_remark)[:, 0]
        is_header = self._repeated_headers()
        valued = rows.filter(has_value & ~is_header)
        # A row without a number is a row of data still, if its labels are like those of the others.
        alike = [
            (cell != "") & (cell.is_in(column.unique().implode()) | _shares_digits(cell, column))
            for cell, column in zip(stub, valued.select(stub), strict=True)
        ]
        is_alike = pl.any_horizontal(False, *alike) | pl.lit(valued.is_empty())
        innermost = pl.col(str(shape.innermost)) != ""
        is_empty_row = rows.select(is_alike & innermost & (filled > 1) & ~is_remark)[:, 0]
        return (has_value | is_empty_row) & ~is_header, is_header

    def _repeated_headers(self) -> pl.Series:
        """A further block starts like the first: the same corner, and headings of its kind."""
        header, left = self.shape.headers[0], self.shape.left_of_values
        cells = header.cells + [""] * self.shape.width
        same = (pl.col(str(index)) == cells[index] for index in left or self.shape.values[:1])
        kinds = [facts.of_label(cells[index]).keys() for index in self.shape.values]
        over = pl.col(map(str, self.shape.values))
        starts = []
        candidates = self.rows.with_row_index().filter(*same, pl.any_horizontal(over != ""))
        for position, *texts in candidates.select("index", over).iter_rows():
            pairs = zip(texts, kinds, strict=True)
            is_like = all(not text or facts.of_label(text).keys() == kind for text, kind in pairs)
            is_same = texts == [cells[index] for index in self.shape.values]
            if is_same or (is_like and not any("number" in kind for kind in kinds)):
                starts.append(position)
        positions = [start + row for start in starts for row in range(len(self.shape.headers))]
        return pl.int_range(self.rows.height, eager=True).is_in(positions)

    def _blocks(self, repeated: list[Row]) -> list[list[Row]]:
        size = len(self.shape.headers)
        later = (repeated[start : start + size] for start in range(0, len(repeated), size))
        return [self.shape.headers, *(block for block in later if len(block) == size)]

    def _check_widths(self, data: pl.DataFrame) -> None:
        """A short row was cut off. A number beyond the header comes from a stray separator."""
        width, cells = self.shape.headed_width, pl.col("cells").list
        surplus = cells.slice(width).list.join("").str.strip_chars(PADDING)
        is_long = (surplus != "") if self.shape.is_long else surplus.str.contains(NUMBER)
        uneven = data.filter(cells.len() != width) if self.table.separator else data.clear()
        for row in _rows(uneven.filter((cells.len() < width) | is_long).head(1)):
            found = len(row.cells)
            remedy = FETCH_AGAIN if found < width else "Put quotes around cells with a separator."
            problem = f"it has {counted(found, 'cell')} where the header has {width}"
            self.faults.append(self.table.damaged(row.line, problem, remedy))

    def _sections(
        self, lone: list[Row], data: pl.DataFrame, blocks: list[list[Row]], is_tidy: bool
    ) -> pl.DataFrame:
        """For each line from which they hold, the labels of the rows that have no values."""
        inner = {_kind(text) for text in data[str(self.shape.innermost)].head(50)} & {"age", "year"}
        is_idle = [is_tidy or _is_remark(row) or _kind(row.text) in inner for row in lone]
        runs: dict[int, list[Row]] = {}
        kept = [row for row, idle in zip(lone, is_idle, strict=True) if not idle]
        starts = data["line"].search_sorted(pl.Series([row.line for row in kept], dtype=pl.Int64))
        for start, row in zip(starts, kept, strict=True):
            runs.setdefault(start, []).append(row)
        texts = {start: [row.text for row in run] for start, run in runs.items()}
        if len(blocks) > 1 and texts and 0 not in texts:  # the first block's were taken for titles
            count = min(len(self.titles), *map(len, texts.values()))
            self.titles, texts[0] = self.titles[: -count or None], self.titles[-count:][:count]
        elif 0 not in texts and all(_kind(run[-1]) == "sex" for run in texts.values()):
            texts[0] = [""] if texts else []
        depth = len(texts.setdefault(0, []))
        stray = [row for run in runs.values() for row in run[: max(0, len(run) - depth)]]
        if skipped := sorted([*stray, *(r for r, i in zip(lone, is_idle, strict=True) if i)]):
            self._note_remarks(skipped)
        # Several rows of labels in a run replace as many of the innermost levels.
        current, described = list[str](), []
        for start, run in sorted(texts.items()):
            current = [
                *current[: max(0, depth - len(run))],
                *run[len(run) - min(depth, len(run)) :],
            ]
            described.append((data["line"][start] if start else 0, *current))
        schema = {"line": pl.Int64} | {f"label_section_{n}": pl.String for n in range(depth)}
        return pl.DataFrame(described, schema, orient="row")

    def _note_remarks(self, rows: Sequence[Row]) -> None:
        lines = counted(len(rows), "line")
        self.table.note(f"left out {lines} of remarks or bare labels, from line {rows[0].line}")

    def _continued(self, data: pl.DataFrame, is_tidy: bool) -> pl.DataFrame:
        """Empty labels repeat those above them, up to the first column in which one is given."""
        stub = [str(i) for i in self.shape.left_of_values if (data[str(i)] != "").any()]
        stub = [name for name in stub if self.shape.role(self.shape.labels[int(name)]) != "remark"]
        if is_tidy:  # where an empty sex or age means all, unless the cells were plainly merged
            is_merged = stub and 2 * (data[stub[0]] == "").sum() >= data.height > 2
            role = stub and facts.name_role(self.shape.labels[int(stub[0])])
            stub = stub if is_merged and role in ("geo", "year", "measure") else []
        if stub and data.height and data[stub[0]][0] == "" and not self.shape.is_long:
            raise UnusableError(UNALIGNED.format("rows"))
        blanks = accumulate((pl.col(name) == "" for name in stub), lambda left, own: left & own)
        data = data.with_columns(
            pl.when(~blank).then(name).forward_fill().fill_null("").alias(name)
            for name, blank in zip(stub[:-1], blanks, strict=False)
        )
        return data.rename({str(index): f"label_{index}" for index in self.shape.labels})

    def _with_headings(
        self, data: pl.DataFrame, blocks: list[list[Row]]
    ) -> tuple[pl.DataFrame, list[Variable]]:
        shape, levels = self.shape, range(len(blocks[0]))
        columns = [f"label_header_{level}" for level in levels]
        headings = pl.DataFrame(
            [
                (number, str(index), *heading)
                for number, block in enumerate(blocks)
                for index, heading in zip(shape.values, self._headings(block), strict=True)
            ],
            {"block": pl.UInt32, "variable": pl.String} | dict.fromkeys(columns, pl.String),
            orient="row",
        )
        starts = pl.Series([block[0].line for block in blocks])
        data = data.with_columns(block=starts.search_sorted(data["line"]) - 1)
        index = ["line", "block", *data.select("^label_.*$").columns]
        cells = data.unpivot(list(map(str, shape.values)), index=index, value_name="text")
        flags = [data[str(shape.flags[i])] for i in shape.values if i in shape.flags]
        flag = pl.concat(flags) if len(flags) == len(shape.values) else pl.lit("")
        used = [level for level in levels if (headings[columns[level]] != "").any()]
        cells = cells.with_columns(flag=flag).join(
            headings.select("block", "variable", *(columns[level] for level in used)),
            on=["block", "variable"],
            maintain_order="left",
        )
        return cells.drop("block", "variable"), [
            Variable(columns[level], shape.level_name(level), ACROSS, _numbered("header", count))
            for count, level in enumerate(used)
        ]

    def _headings(self, headers: list[Row]) -> list[list[str]]:
        """The labels above each column of values. A variable's name says nothing."""
        padded = [row.cells + [""] * self.shape.width for row in headers]
        columns, before = [], 0
        for index in self.shape.values:
            # A label may start over a column that holds no values, such as its own table's ages.
            passed = [[cell for cell in row[before:index] if _kind(cell)] for row in padded[:-1]]
            starts = [*("".join(cells[-1:]) for cells in passed), ""]
            columns.append([row[index] or start for row, start in zip(padded, starts, strict=True)])
            before = index + 1
        spans = list(accumulate(columns, _spanned))
        if not spans[0][0] and any(s[0] and s[1:] == spans[0][1:] for s in spans[1:]):
            raise UnusableError(UNALIGNED.format("columns"))
        return [["" if self.shape.role(cell) else cell for cell in span] for span in spans]


def _spanned(before: list[str], given: list[str]) -> list[str]:
    """Empty headings repeat those to their left, up to the first level at which one is given."""
    first = next((level for level, label in enumerate(given) if label), len(given))
    return [*before[:first], *given[first:]]


def _kind(label: str) -> str | None:
    said = facts.of_label(label)
    kinds = ("age" if role == "number" else role for role in said)
    return None if "rest" in said else next((kind for kind in kinds if kind != "total"), None)


def _is_remark(row: Row) -> bool:
    return bool(re.match(REMARK, row.text))


def _shares_digits(cell: pl.Expr, column: pl.Series) -> pl.Expr:
    starts_with_digit = r"^\d"
    return (
        cell.str.contains(starts_with_digit) & column.head(1).str.contains(starts_with_digit).all()
    )
