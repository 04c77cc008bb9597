"""A grid of text cells with line numbers: what every reader starts from."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from cohortcast.warehouse.reading.archives import Document
from cohortcast.warehouse.reading.base import (
    FETCH_AGAIN,
    DamagedError,
    UnusableError,
    listed,
    quoted,
)
from cohortcast.warehouse.reading.hints import Hints
from cohortcast.warehouse.wording import counted

HEAD_ROWS = 60
MAX_COLUMNS = 5_000
# A table is held in memory as a full rectangle, however few of its cells are filled.
MAX_CELLS = 20_000_000
PADDING = " \t\r\n\u00a0\u2009\u202f\u200b\ufeff\x1a"
REMARK = r"(?i)^(?:[#*©`]|\(c\)|(?:data )?(?:source|quelle|bron|note|anmerkung|hinweis|stand)s?\b)"


def check_size(rows: int, columns: int, given: int = 0) -> None:
    """A text may be larger, in as far as its cells are `given`, and so take room on disk."""
    if columns > MAX_COLUMNS:
        raise UnusableError(f"it has more than the limit of {MAX_COLUMNS:,} columns")
    if rows * columns > max(MAX_CELLS, 2 * given):
        raise UnusableError(
            f"it spans more than the limit of {MAX_CELLS:,} cells; split it, or save it as CSV"
        )


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def names(self) -> list[str]:
        """The cells as column names: lower case, with underscores between words."""
        return [re.sub(r"[\s_]+", "_", cell.lower()) for cell in self.cells]

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).split())


class Table(ABC):
    """A delimited text or a sheet. Blank rows are left out; `line` counts them."""

    separator = ""
    sheet = ""
    is_cube = False
    """Whether it is laid out by us, so that no publisher's layout can be its own."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.notes: list[str] = []

    @property
    def name(self) -> str:
        return f"{self.document.name} [{self.sheet}]" if self.sheet else self.document.name

    @property
    def hints(self) -> Hints:
        return self.document.hints.for_sheet(self.sheet)

    @property
    @abstractmethod
    def head(self) -> list[Row]:
        """The first rows, by which a reader knows its files."""

    @abstractmethod
    def records(self, after: int = 0) -> Iterator[pl.DataFrame]:
        """Batches of `line` and `cells` (a list, not yet trimmed) from below line `after`."""

    def guesses_letters(self) -> bool:
        """Whether letters outside ASCII rest on a guess at the encoding."""
        return False

    def rows(self) -> Iterator[Row]:
        for batch in self.records():
            for line, cells in batch.iter_rows():
                yield Row(line, [cell.strip(PADDING) for cell in cells])

    def find_header(self, is_header: Callable[[list[str]], object]) -> Row | None:
        return next((row for row in self.head if is_header(row.names)), None)

    def above(self, header: Row) -> list[Row]:
        return [row for row in self.head if row.line < header.line]

    def batches(self, header: Row, columns: Mapping[str, int]) -> Iterator[pl.DataFrame]:
        """`line` and the trimmed text of the given columns, for the rows below a header."""
        width = max(index for index, name in enumerate(header.cells) if name) + 1
        cells = pl.col("cells")
        for records in self.records(after=header.line):
            body = self._without_remarks(records, header)
            self._check_widths(body, width)
            yield body.select(
                "line",
                *(
                    cells.list.get(index).str.strip_chars(PADDING).alias(name)
                    for name, index in columns.items()
                ),
            )

    def frame(self, header: Row, columns: Mapping[str, int]) -> pl.DataFrame:
        empty = pl.DataFrame(schema={"line": pl.Int64} | dict.fromkeys(columns, pl.String))
        return pl.concat([empty, *self.batches(header, columns)])

    def note(self, text: str) -> None:
        """Warns the user, once."""
        if text not in self.notes:
            self.notes.append(text)

    def damaged(self, line: int | None, problem: str, remedy: str = FETCH_AGAIN) -> DamagedError:
        return DamagedError(self.name, line, problem, remedy)

    def refuse(
        self, frame: pl.DataFrame, fault: pl.Expr, problem: str, remedy: str = FETCH_AGAIN
    ) -> None:
        """Stops at the first faulty row. `problem` may name that row's columns in braces."""
        faulty = frame.filter(fault)
        if faulty.height:
            row: dict[str, Any] = faulty.sort("line").row(0, named=True)
            shown = {k: quoted(cell) if isinstance(cell, str) else cell for k, cell in row.items()}
            raise self.damaged(row["line"], problem.format_map(shown), remedy)

    def without_repeats(
        self, frame: pl.DataFrame, key: Sequence[str], remedy: str = FETCH_AGAIN
    ) -> pl.DataFrame:
        """One row per key. Two different values for one key are a fault."""
        if not frame.select(pl.struct(key).hash().is_duplicated().any()).item():
            return frame
        self.refuse(
            frame.with_columns(first_line=pl.col("line").first().over(key)),
            pl.col("value") != pl.col("value").first().over(key),
            "it gives another value for the same cell as line {first_line}",
            remedy,
        )
        distinct = frame.unique(key, keep="first", maintain_order=True)
        if repeats := frame.height - distinct.height:
            self.note(f"left out {counted(repeats, 'exact repeat')} of an earlier row")
        return distinct

    def check_last_year(self, frame: pl.DataFrame, key: Sequence[str], age: str) -> None:
        """For files that give every year the same ages: a last year with fewer was cut off."""
        years = frame.group_by(key, maintain_order=True).agg(pl.col("line", age).last(), pl.len())
        if years.height < 2:
            return
        before, last = years.tail(2).iter_rows(named=True)
        if last["len"] < before["len"] and last[age] != before[age]:
            raise self.damaged(last["line"], f"the last year stops at age {quoted(last[age])}")

    def leave_out(
        self, frame: pl.DataFrame, unwanted: pl.Expr, column: str, reason: str
    ) -> pl.DataFrame:
        """Drops rows with a warning that lists their `column`. If none remain, refuses."""
        dropped = frame.filter(unwanted)
        if dropped.is_empty():
            return frame
        names = listed(dropped[column].unique())
        if dropped.height == frame.height:
            raise UnusableError(f"it holds only {reason} ({names})")
        self.note(f"left out {counted(dropped.height, 'value')}: {reason} ({names})")
        return frame.filter(~unwanted.fill_null(False))

    def _without_remarks(self, records: pl.DataFrame, header: Row) -> pl.DataFrame:
        """Drops comments, source lines and the repeated headers of files that were joined."""
        first = pl.col("cells").list.first().str.strip_chars(PADDING)
        suspects = records.filter(first.str.contains(REMARK) | (first == header.cells[0]))
        if suspects.is_empty():
            return records
        trimmed = pl.col("cells").list.eval(pl.element().str.strip_chars(PADDING))
        text = trimmed.list.join(" ").str.strip_chars()
        has_numbers = trimmed.list.slice(1).list.join("").str.contains(r"\d")
        is_remark = first.str.contains(REMARK) & (first.str.starts_with("#") | ~has_numbers)
        remarks = suspects.filter(is_remark | (text == " ".join(header.cells).strip()))["line"]
        if remarks.len():
            self.note(
                f"left out {counted(remarks.len(), 'line')} of remarks, from line {remarks[0]}"
            )
        return records.filter(~pl.col("line").is_in(remarks.implode()))

    def _check_widths(self, records: pl.DataFrame, width: int) -> None:
        count = pl.col("cells").list.len()
        uneven = records.filter(count != width).with_columns(count=count)
        surplus = pl.col("cells").list.slice(width).list.join("").str.strip_chars(PADDING)
        faulty = uneven.filter((count < width) | (surplus != ""))
        if faulty.height:
            found = faulty["count"][0]
            remedy = FETCH_AGAIN if found < width else "Put quotes around cells with a separator."
            problem = f"it has {counted(found, 'cell')} where the header has {width}"
            raise self.damaged(faulty["line"][0], problem, remedy)
