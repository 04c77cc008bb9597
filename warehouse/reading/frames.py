"""A Polars or pandas frame, saved so that it loads like any other table."""

from pathlib import Path
from typing import Any

import polars as pl

from cohortcast.warehouse.errors import UserError

Frame = Any
"""Of Polars or of pandas, which is no dependency of ours."""


def is_frame(given: object) -> bool:
    return isinstance(given, pl.DataFrame | pl.LazyFrame) or hasattr(given, "reset_index")


def save(frame: Frame, path: Path) -> Path:
    """As Parquet, whose checksum then tells whether these rows were loaded before."""
    try:
        rows = frame.lazy().collect() if hasattr(frame, "lazy") else _from_pandas(frame)
        rows.rechunk().write_parquet(path, statistics=False)
    except (pl.exceptions.PolarsError, ValueError, TypeError) as error:
        raise UserError(f"The frame is no table of numbers, texts and dates: {error}") from error
    return path


def _from_pandas(frame: Frame) -> pl.DataFrame:
    """The index becomes columns, and the levels of a heading become its words."""
    is_unnamed = frame.index.names == [None]
    flat = frame.rename_axis("__index_level_0__") if is_unnamed else frame
    columns = []
    for heading, column in flat.reset_index().items():
        levels = heading if isinstance(heading, tuple) else (heading,)
        name = " ".join(map(str, levels)).strip()
        if column.dtype.kind in "iufM":
            columns.append(pl.Series(name, column))
        else:  # ages such as 0, 1 and "85+" are of mixed types
            texts = [
                None if absent else str(v) for v, absent in zip(column, column.isna(), strict=True)
            ]
            columns.append(pl.Series(name, texts, pl.String))
    return pl.DataFrame(columns)
