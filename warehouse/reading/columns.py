"""Named columns from a file or a frame, for tables that are used at once and never loaded."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import formats, frames, labels, words
from cohortcast.warehouse.reading.archives import Document, Unpacker
from cohortcast.warehouse.reading.base import UnusableError, listed, translate
from cohortcast.warehouse.reading.frames import Frame
from cohortcast.warehouse.reading.numbers import OTHER_MARK, Mark, with_numbers
from cohortcast.warehouse.reading.table import Row, Table

Source = Path | str | Frame

CORRECT = "Correct the cell."
_UNITS = r"(?i)[%€$£]|\b(?:eur|usd|gbp|chf)\b"
_PLAIN = r"^[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?$"  # cannot hold a thousands mark


@dataclass(frozen=True)
class Layout:
    what: str  # for messages
    columns: Mapping[str, str]  # the pattern of each one's headings
    required: Sequence[Sequence[str]]  # one of each

    def positions(self, header: Row) -> list[tuple[str, int]]:
        found = []
        for at, cell in enumerate(header.cells):
            text = " ".join(re.sub(r"\(.*\)|\[.*\]|[\W_]", " ", labels.folded(cell)).split())
            name = labels.match(dict(self.columns), text) or words.meaning("name", text)
            found += [(name, at)] if name and name in self.columns else []
        return found

    def lacking(self, header: Row) -> list[str]:
        found = dict(self.positions(header))
        return [names[0] for names in self.required if not found.keys() & set(names)]


@dataclass(frozen=True)
class Columns:
    """The text of a table's known columns, with null in empty cells."""

    table: Table
    headings: Mapping[str, str]
    rows: pl.DataFrame

    def __contains__(self, name: str) -> bool:
        return name in self.headings

    def refuse(self, name: str, is_faulty: pl.Series, problem: str) -> None:
        """`problem` follows the cell's text."""
        if is_faulty.any():
            cells = self.rows.select("line", text=pl.col(name).fill_null(""), is_faulty=is_faulty)
            self.table.refuse(cells, pl.col("is_faulty"), f"the {name} {{text}} {problem}", CORRECT)

    def meanings(
        self, name: str, meaning: Callable[[str], object], problem: str, dtype: type[pl.DataType]
    ) -> pl.Series:
        values = self.rows.select(translate(self.rows, name, meaning, dtype)).to_series()
        self.refuse(name, values.is_null(), problem)
        return values

    def numbers(self, name: str, *, is_amount: bool = False) -> pl.Series:
        """Per cents become fractions. An amount has no three decimals, so 1.234 is over 1000."""
        if name not in self:
            return pl.repeat(None, len(self.rows), dtype=pl.Float64, eager=True)
        text = self.rows[name]
        is_plain = text.str.contains(_PLAIN)
        values = text.cast(pl.Float64, strict=False)
        if not is_plain.all():
            cells = self.rows.select("line", cell=name)
            # One plain cell with decimals tells the decimal mark as well as all of them.
            witness = cells.filter(is_plain & text.str.contains(".", literal=True)).head(1)
            others = pl.concat([witness, cells.filter(~is_plain).unique("cell", keep="first")])
            bare = pl.col("cell").str.replace_all(_UNITS, "").str.strip_chars()
            others = others.with_columns(text=bare)
            usual = self._usual_mark(others["text"]) if is_amount else "."
            read = with_numbers(self.table, others, is_count=pl.lit(is_amount), usual_mark=usual)
            values = text.replace_strict(read["cell"], read["value"], default=values)
        is_per_cent = text.str.contains("%") | ("%" in self.headings[name])
        return values.zip_with(~is_per_cent.fill_null(False), values / 100)

    def _usual_mark(self, texts: pl.Series) -> Mark:
        grouped = texts.filter(texts.str.contains(r"^[1-9][0-9]{0,2}[.,][0-9]{3}$"))
        if grouped.is_empty() or not self.table.separator:
            return "."
        return OTHER_MARK["." if "." in grouped[0] else ","]


def read_columns(
    source: Source, layout: Layout, parse: Callable[[Columns], pl.DataFrame], notes: list[str]
) -> pl.DataFrame:
    """What `parse` makes of every table in `source` that has the layout. Adds to `notes`."""
    with TemporaryDirectory(prefix="cohortcast-") as scratch:
        is_frame = frames.is_frame(source)
        name = f"The frame of {layout.what}" if is_frame else str(source)
        path = (
            frames.save(source, Path(scratch, "frame")) if is_frame else Path(source).expanduser()
        )
        try:
            documents = Unpacker(Document(name, path), Path(scratch)).documents()
            tables = [own for document in documents for own in formats.tables(document)]
            parts = list(_parsed(tables, layout, parse, notes))
        except OSError as error:
            raise UserError(f"{name} cannot be read: {error.strerror or error}.") from error
        except UnusableError as reason:
            raise UserError(f"{name} cannot be used: {reason}.") from None
        if not parts:
            rows = (row for own in tables for table in own for row in table.head)
            lacking = min(map(layout.lacking, rows), key=len, default=layout.required[0][:1])
            raise UserError(
                f"{name} is no table of {layout.what}: it has no column {' or '.join(lacking)}. "
                f"These are read: {', '.join(layout.columns)}."
            )
    if (rows_read := pl.concat(parts)).is_empty():
        raise UserError(f"{name} has no rows.")
    return rows_read


def _parsed(
    tables: Sequence[Sequence[Table]],
    layout: Layout,
    parse: Callable[[Columns], pl.DataFrame],
    notes: list[str],
) -> Iterator[pl.DataFrame]:
    for candidates in tables:
        headers = ((one, row) for one in candidates for row in one.head if not layout.lacking(row))
        table, header = next(headers, (candidates[0], None))
        where = f"The table of {layout.what}" + f", sheet {table.sheet}" * bool(table.sheet)
        if header is None:
            notes.append(f"{where}: left out a table without the columns.")
            continue
        positions = layout.positions(header)
        for name, at in positions:
            if (other := dict(positions)[name]) != at:
                problem = f"{header.cells[at]!r} and {header.cells[other]!r} are both the {name}"
                raise table.damaged(header.line, problem, "Rename or remove one of them.")
        headings = {name: header.cells[at] for name, at in positions}
        rows = table.frame(header, dict(positions)).with_columns(
            pl.col(pl.String).replace("", None)
        )
        yield parse(Columns(table, headings, rows))
        if unread := [cell for cell in header.cells if cell and cell not in headings.values()]:
            table.note(f"these columns are neither read nor stored: {listed(unread, 20)}")
        if len(tables) > 1:
            table.note(f"read {len(rows):,} rows")
        notes += [f"{where}: {note}." for note in table.notes]
