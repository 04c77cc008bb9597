"""What a fit reads and says. Whatever it reads is kept, so that the run can be repeated."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import polars as pl

from cohortcast.sim.core.section import Window
from cohortcast.warehouse.errors import UserError

ALL_YEARS = Window()
LATER = "/later"


class Note(NamedTuple):
    """A fallback, repair or gap that the user must hear of."""

    component: str
    text: str
    is_routine: bool = False  # too slight for the summary


class Query(NamedTuple):
    table: str
    geo: str
    window: Window
    with_later: bool = False  # also the flows from the jump-off on

    @property
    def key(self) -> str:
        limits = self.window.first_year, self.window.last_year, self.window.window
        parts = [self.table, self.geo, *(str(limit or "") for limit in limits)]
        return "/".join(parts) + LATER * self.with_later


@dataclass
class Observations:
    """One area's past. Flows end before the jump-off, unless it `reads_later`."""

    geo: str
    jump_off: int
    fetch: Callable[[Query], pl.DataFrame]
    may_read_later: bool = False  # False if the user chose the jump-off
    reads_later: bool = False
    is_repeated: bool = False
    appended: dict[str, pl.DataFrame] = field(default_factory=dict)
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def read(self, table: str, geo: str | None = None, window: Window = ALL_YEARS) -> pl.DataFrame:
        query = Query(table, geo or self.geo, window, self.reads_later)
        if query.key not in self.frames:
            self.frames[query.key] = self.fetch(query)
        frame = self.frames[query.key]
        if query.geo == self.geo and table in self.appended:
            return within(pl.concat([frame, self.appended[table]], how="diagonal_relaxed"), window)
        return frame

    def append(self, table: str, rows: pl.DataFrame) -> None:
        """Years that were worked out from others, and that `read` then gives with them."""
        self.appended[table] = rows.cast({pl.Float64: pl.Float32})

    def keep(self, name: str, rows: pl.DataFrame) -> None:
        """Rows that the user gave, which are stored with the run as if they had been read."""
        self.frames[Query(name, self.geo, ALL_YEARS).key] = rows

    def kept(self, name: str) -> pl.DataFrame:
        return replace(self, reads_later=False).read(name)

    def note(self, component: str, text: str, *, routine: bool = False) -> None:
        if (note := Note(component, text, routine)) not in self.notes:
            self.notes.append(note)

    def refuse(self, component: str, text: str) -> None:
        """For a fit that can be made, but would mislead. A stored run must still be repeatable."""
        if not self.is_repeated:
            raise UserError(text)
        self.note(component, text)

    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for key, frame in sorted(self.frames.items()):
            digest.update(key.encode() + frame.write_csv().encode())
        return digest.hexdigest()

    def sources(self) -> list[str]:
        named = (frame["source"] for frame in self.frames.values() if "source" in frame.columns)
        return sorted({source for column in named for source in column.drop_nulls().unique()})


def within(frame: pl.DataFrame, window: Window) -> pl.DataFrame:
    year = pl.col("year")
    if window.first_year is not None:
        frame = frame.filter(year >= window.first_year)
    if window.last_year is not None:
        frame = frame.filter(year <= window.last_year)
    if window.window is not None:
        frame = frame.filter(year > year.max() - window.window)
    return frame
