"""What all GENESIS layouts are reduced to."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from cohortcast.warehouse.reading.numbers import Mark


@dataclass(frozen=True)
class Cube:
    cells: pl.DataFrame
    """`line`, `text`, `flag`, and a column `label_*` for each variable, whatever it may be."""
    statistic: str | None
    """The five digits with which a table's number starts."""
    title: str
    """The words that name the table's variables."""
    decimal_mark: Mark
    vintage: datetime | None = None
    footnotes: str = ""
