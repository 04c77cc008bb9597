"""A table of future values for a simulation, read without a warehouse."""

from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.publishers.tidy import reader
from cohortcast.warehouse.reading import formats, frames
from cohortcast.warehouse.reading.archives import Document, Unpacker
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.frames import Frame
from cohortcast.warehouse.reading.hints import Hints, beside
from cohortcast.warehouse.reading.totals import NO_END, with_bounds

ANY_AREA = "(any)"
KEY = ("geo", "year", "measure", "sex", "age_from", "age_to")


def read_assumptions(source: Path | str | Frame, notes: list[str] | None = None) -> pl.DataFrame:
    """`geo`, `year`, `measure`, `sex`, `age_from`, `age_to` and `value`, from any table.

    `geo` is null if the table names no area, both ages are null for all ages, and `age_to` is null
    for an open group. `notes` gains the reader's warnings, such as what it left out.
    """
    with TemporaryDirectory(prefix="cohortcast-") as scratch:
        is_frame = frames.is_frame(source)
        name = "The frame" if is_frame else str(source)
        path = frames.save(source, Path(scratch, "frame")) if is_frame else Path(source)
        hints = Hints(geo=ANY_AREA, date="start").under(beside(path))
        try:
            documents = Unpacker(Document(name, path, hints), Path(scratch)).documents()
            rows = pl.concat(_rows(each, [] if notes is None else notes) for each in documents)
        except OSError as error:
            raise UserError(f"{name} cannot be read: {error.strerror or error}.") from error
        except UnusableError as reason:
            raise UserError(f"{name} cannot be used: {reason}.") from None
    cells = _cells(name, rows).unique(maintain_order=True)
    if (twice := cells.filter(pl.struct(KEY).is_duplicated())).height:
        cell = f"{twice['measure'][0]} in {twice['year'][0]}"
        raise UserError(f"{name} gives two values for {cell}. Keep one.")
    return cells


def _rows(document: Document, notes: list[str]) -> pl.DataFrame:
    rows: list[pl.DataFrame] = []
    for candidates in formats.tables(document):
        readings = (
            (table, reading)
            for read, tried in ((reader.read, candidates), (reader.read_any, candidates[:2]))
            for table in tried
            if (reading := read(table, takes_indicators=True))
        )
        table, reading = next(readings, (candidates[0], None))
        if reading is None:
            raise UnusableError("it is no table by year, such as one of year, measure and value")
        rows += reading.batches
        notes += [f"{table.name}: {note}" for note in table.notes]
    return pl.concat(rows)


def _cells(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    if (rows["nationality"] != "all").any() or "unknown" in rows["age"]:
        raise UserError(f"{name} has values by nationality or of unknown age. Leave them out.")
    return with_bounds(rows).select(
        geo=pl.col("area").replace(ANY_AREA, None),
        year=pl.col("year").cast(pl.Int32),
        measure="series",
        sex="sex",
        age_from="low",
        age_to=pl.col("high").replace(NO_END, None),
        value="value",
    )
