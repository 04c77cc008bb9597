"""What a fit reads and says. Whatever it reads is kept, so that the run can be repeated."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from cohortcast.sim.core.section import Window

ALL_YEARS = Window()


class Note(NamedTuple):
    """A fallback, repair or gap that the user must hear of."""

    component: str
    text: str


class Query(NamedTuple):
    table: str
    geo: str
    window: Window

    @property
    def key(self) -> str:
        limits = self.window.first_year, self.window.last_year, self.window.window
        return "/".join([self.table, self.geo, *(str(limit or "") for limit in limits)])


@dataclass
class Observations:
    """One area's view of the past, as it was known on 1 January of the jump-off year."""

    geo: str
    jump_off: int
    fetch: Callable[[Query], pl.DataFrame]
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def read(self, table: str, geo: str | None = None, window: Window = ALL_YEARS) -> pl.DataFrame:
        query = Query(table, geo or self.geo, window)
        if query.key not in self.frames:
            self.frames[query.key] = self.fetch(query)
        return self.frames[query.key]

    def note(self, component: str, text: str) -> None:
        if Note(component, text) not in self.notes:
            self.notes.append(Note(component, text))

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
