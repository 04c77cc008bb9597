"""Sums over ages in tables where totals, groups and single ages overlap."""

from collections.abc import Sequence

import polars as pl

from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import translate

NO_END = labels.OLDEST + 1
LOW, HIGH, VALUE = pl.col("low"), pl.col("high"), pl.col("value")
_ABOVE_ALL = NO_END + 1


def bounds(age: str) -> tuple[int | None, int | None]:
    """The first and the last age of a class in our notation."""
    low, _, high = age.removesuffix("+").partition("-")
    if not low.isdigit():
        return None, None
    return int(low), NO_END if age.endswith("+") else int(high or low)


def with_bounds(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(
        low=translate(frame, "age", lambda age: bounds(age)[0], pl.Int32),
        high=translate(frame, "age", lambda age: bounds(age)[1], pl.Int32),
    )


def with_finest(frame: pl.DataFrame, schedule: Sequence[str]) -> pl.DataFrame:
    """Adds `is_finest`, and for the other classes what the finest within them come to.

    That is their `sum`, the number of these `parts`, and whether they leave no gap: `is_covered`.
    """
    age = pl.col("age")
    # Unknown ages lie beyond all others, and only the total reaches them.
    special = pl.when(age == labels.UNKNOWN).then(_ABOVE_ALL)
    first = pl.coalesce(LOW, special, 0).cast(pl.Int64)
    last = pl.coalesce(HIGH, _ABOVE_ALL).cast(pl.Int64)
    offset = pl.struct(schedule).rank("dense").cast(pl.Int64) * (_ABOVE_ALL + 2)
    frame = frame.with_columns(first=offset + first, last=offset + last)
    frame = frame.sort("first", "last", descending=[False, True])
    holds_next = (pl.col("first").shift(-1) <= pl.col("last")).fill_null(False)
    frame = frame.with_columns(is_finest=~holds_next)
    finest = frame.filter("is_finest")
    start = finest["first"].search_sorted(frame["first"], side="left")
    end = finest["first"].search_sorted(frame["last"], side="right")

    def within(values: pl.Series) -> pl.Series:
        running = pl.concat([pl.Series([0.0]), values.cast(pl.Float64).cum_sum()])
        return running.gather(end) - running.gather(start)

    widths = (finest["high"] - finest["low"] + 1).fill_null(0)
    return frame.with_columns(
        sum=within(finest["value"]),
        parts=pl.when("is_finest").then(0).otherwise(end - start),
        is_covered=within(widths) == (HIGH - LOW + 1).fill_null(NO_END + 1),
    )


def latest_total(rows: pl.DataFrame) -> tuple[float, str]:
    """The persons in one area, year and series, and the sex if it is only one."""
    for column, whole in (("nationality", "all"), ("citizenship", "TOTAL"), ("sex", "all")):
        if column in rows.columns and whole in rows[column]:
            rows = rows.filter(pl.col(column) == whole)
    for version in {"agedef", "year_mark"} & set(rows.columns):  # the same people twice
        sizes = rows.group_by(version).agg(VALUE.sum()).sort("value")
        rows = rows.filter(pl.col(version).eq_missing(sizes[version][-1]))
    absent = {"sex": labels.ALL, "age": labels.ALL, "scale": 1.0}
    rows = rows.with_columns(pl.lit(v).alias(k) for k, v in absent.items() if k not in rows.columns)
    cells = rows.group_by("sex", "age").agg((VALUE * pl.col("scale")).sum())
    classes = with_finest(with_bounds(cells), ["sex"])
    is_total = pl.col("age") == labels.ALL
    counted = classes.filter(
        pl.when(is_total.any().over("sex")).then(is_total).otherwise("is_finest")
    )
    sexes = cells["sex"].unique().to_list()
    return float(counted["value"].sum()), sexes[0] if sexes in (["female"], ["male"]) else ""
