"""What a report is made of. All text here is plain, and is escaped when the page is written."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl


@dataclass(frozen=True)
class KeyEntry:
    label: str
    colour: str
    symbol: Literal["line", "area"] = "line"
    dash: tuple[int, ...] = ()
    opacity: float = 1


@dataclass(frozen=True)
class Control:
    """Shows the rows whose column `frame` is the position of the chosen option."""

    kind: Literal["slider", "menu"]
    label: str
    options: Sequence[str]
    start: int = 0
    captions: Sequence[str] = ()
    params: Sequence[dict[str, Any]] = ()  # for each option, those that differ from the figure's


@dataclass(frozen=True, kw_only=True)
class Block:
    title: str
    note: str = ""
    is_wide: bool = False
    is_folded: bool = False


@dataclass(frozen=True, kw_only=True)
class Figure(Block):
    """One of `charts.specs`, with the rows and the values of the parameters that it draws."""

    subtitle: str
    chart: str
    rows: pl.DataFrame
    params: dict[str, Any]
    key: Sequence[KeyEntry] = ()
    control: Control | None = None
    height: int = 240
    # Figures that stand side by side share their axes if this is equal and not None.
    scale: Hashable = None


@dataclass(frozen=True, kw_only=True)
class Table(Block):
    """The first `text_columns` hold words, the others numbers. A line break starts small print."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


@dataclass(frozen=True, kw_only=True)
class SortableTable(Table):
    keys: Sequence[Sequence[float | str | None]]  # what each cell is sorted by; None comes last


@dataclass(frozen=True, kw_only=True)
class Statements(Block):
    items: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Listing(Block):
    text: str


@dataclass(frozen=True)
class Highlight:
    topic: str
    value: str
    sentence: str


@dataclass(frozen=True, kw_only=True)
class Answer(Block):
    highlights: Sequence[Highlight]


@dataclass(frozen=True)
class Panel:
    """A block on the page, with what it is about and whom it credits."""

    block: Block
    subject: str
    credit: str


@dataclass(frozen=True)
class Section:
    """Each row is a grid of panels."""

    anchor: str
    title: str
    introduction: str
    rows: list[list[Panel]]
