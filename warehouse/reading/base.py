"""What a reader returns, and the two ways in which it refuses a file."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from cohortcast.warehouse.errors import UserError

FETCH_AGAIN = "The file seems cut off or damaged: download or export it again."


class UnusableError(Exception):
    """A sound file that holds nothing we can use. In a folder it is skipped with this reason."""


class UnsaidError(UnusableError):
    """A table that can be used once the user has given these options."""

    def __init__(self, problem: str, condition: str, options: Mapping[str, object]):
        super().__init__(problem)
        self.condition = condition
        self.options = options


class DamagedError(UserError):
    """A file with a fault in it. This stops the whole load."""

    def __init__(self, name: str, line: int | None, problem: str, remedy: str = FETCH_AGAIN):
        place = name if line is None else f"{name}, line {line}"
        super().__init__(f"{place}: {problem}. {remedy}")
        self.reason = problem if line is None else f"on line {line}, {problem}"


@dataclass(frozen=True)
class Reading:
    """The rows of one table, for the table `raw.<source>`. Batches may be read lazily."""

    source: str
    batches: Iterable[pl.DataFrame]
    vintage: datetime | None = None
    assumed: str = ""
    """What was taken from the file's name or from the user. Part of the table's identity."""
    is_guess: bool = False
    """Nothing said what `assumed` holds, so an earlier load of this content stands."""
    table: str = ""
    """The raw table, if it is not that of the source."""
    regions: pl.DataFrame | None = None
    """The regions among its areas, as rows of `raw.regions`."""
    layout: str = ""
    """How the table is laid out, in words."""
    place: str = ""
    """What the table itself calls the area that the user gave a code for."""
    measure: str = ""
    """What it counts, where its series is a publisher's code."""
    unit: float = 1
    """The persons in one of its counts."""


def quoted(text: object) -> str:
    """A cell as a message shows it: short, and without control characters."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def listed(items: Iterable[object], most: int = 6) -> str:
    names = sorted({str(item) for item in items})
    shown = ", ".join(quoted(name)[1:-1] for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def translate(
    frame: pl.DataFrame,
    column: str,
    meaning: Callable[[str], object],
    dtype: type[pl.DataType] = pl.String,
) -> pl.Expr:
    """The meaning of each cell of a text column, worked out once per distinct text."""
    texts = frame[column].drop_nulls().unique()
    meanings = pl.Series([meaning(text) for text in texts], dtype=dtype)
    return pl.col(column).replace_strict(texts, meanings, default=None, return_dtype=dtype)
