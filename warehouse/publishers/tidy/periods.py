"""From dates to the warehouse's years: stocks on 1 January or mid-year, flows in whole years."""

import calendar
from datetime import date
from itertools import pairwise

import polars as pl

from cohortcast.warehouse.publishers.tidy.measures import COUNTS, STOCKS
from cohortcast.warehouse.reading.base import listed
from cohortcast.warehouse.reading.table import Table

START, MIDDLE, END = "01-01", "07-01", "12-31"
CELL = ("area", "year", "series", "sex", "age", "nationality", "origin")
# The month or quarter that begins or ends on each of our days.
PART_DAYS = {
    f"{START} M01": START,
    f"{START} Q01": START,
    f"{START} M07": MIDDLE,
    f"{START} Q03": MIDDLE,
    f"{END} M12": END,
    f"{END} Q04": END,
    f"{END} M06": MIDDLE,
    f"{END} Q02": MIDDLE,
}


def with_stock_years(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A population on 31 December opens the next year."""
    is_stock, part = pl.col("series") == "population", pl.col("part")
    day = pl.col("day").replace("06-30", MIDDLE)
    of_part = pl.format("{} {}", day, part).replace_strict(PART_DAYS, default="other")
    frame = frame.with_columns(
        stock_day=pl.when(is_stock).then(pl.when(part.is_null()).then(day).otherwise(of_part)),
        when=pl.coalesce(part, day),
    )
    day = pl.col("stock_day")
    reason = "populations on days other than 1 January, mid-year and 31 December"
    frame = table.leave_out(frame, is_stock & ~day.is_in([START, MIDDLE, END]), "when", reason)
    is_flow = ~pl.col("series").is_in(STOCKS)
    return frame.with_columns(
        year=pl.col("year") + (day == END).fill_null(False),
        series=pl.when(day == MIDDLE).then(pl.lit("population_midyear")).otherwise("series"),
        day=pl.when(is_flow).then("day"),
        part=pl.when(~is_stock).then(part),
    )


def in_whole_years(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Sums the parts of a year and the groups of a breakdown, where none is missing."""
    frame = _dates_as_parts(frame)
    key = (*CELL, "part", "group")
    remedy = "If they are of different sexes, ages or areas, label them so. Else keep one."
    frame = table.without_repeats(frame, key, remedy)
    part = pl.col("part")
    if frame["part"].is_null().all() and (frame["groups"] == 1).all():
        return frame
    is_piece = part.is_not_null() | (pl.col("groups") > 1)
    is_rate = ~pl.col("series").is_in(COUNTS) | (
        pl.col("series").is_in(STOCKS) & part.is_not_null()
    )
    reason = "rates or stocks for parts of a year or of the people, which do not add up"
    frame = table.leave_out(frame, is_piece & is_rate, "series", reason)
    # Of a year, its quarters and its months, the coarsest is read.
    kind = part.replace("unknown", None).str.head(1)
    frame = frame.with_columns(kind=pl.when(part == "unknown").then(kind.max()).otherwise(kind))
    order = pl.col("kind").replace_strict(dict(Q=1, M=2, W=3, D=4), default=0)  # noqa: C408
    frame = frame.filter(order == order.min().over(CELL))
    periods = frame.select("year", "kind").unique().rows()
    needed = pl.DataFrame(
        [(year, kind, _parts_of(year, kind)) for year, kind in periods],
        {"year": pl.Int32, "kind": pl.String, "needed": pl.Int64},
        orient="row",
    )
    frame = frame.join(needed, on=["year", "kind"], nulls_equal=True, maintain_order="left")
    is_counted = part.str.slice(1).cast(pl.Int32, strict=False).is_between(1, pl.col("needed"))
    present = (is_counted | part.is_null()).sum().over(CELL)
    is_partial = present < pl.col("needed") * pl.col("groups")
    frame = table.leave_out(frame, is_partial, "year", "years with weeks, months or groups missing")
    _note_weeks(table, frame)
    return frame.group_by(CELL, maintain_order=True).agg(
        pl.col("value").sum(), pl.col("line", "text", "scale").first()
    )


def _parts_of(year: int, kind: str | None) -> int:
    weeks = date(year, 12, 28).isocalendar().week
    return {"Q": 4, "M": 12, "W": weeks, "D": 365 + calendar.isleap(year)}.get(kind or "", 1)


def _dates_as_parts(frame: pl.DataFrame) -> pl.DataFrame:
    """Several dates within a year stand for its days, weeks, months or quarters."""
    dated = frame.filter(pl.col("day").is_not_null() & pl.col("part").is_null())
    day = pl.format("{}-{}", "year", "day").str.to_date("%Y-%m-%d", strict=False)
    days = dated.select(day.unique().drop_nulls().sort()).to_series().to_list()
    gap = min(((later - earlier).days for earlier, later in pairwise(days)), default=365)
    if gap > 92 or dated["day"].is_in([START, END]).all():
        return frame
    kind, number = (
        ("D", day.dt.ordinal_day())
        if gap < 7
        else ("W", day.dt.week())
        if gap < 28
        else ("M", day.dt.month())
        if gap < 89
        else ("Q", day.dt.quarter())
    )
    is_dated = pl.col("day").is_not_null() & pl.col("part").is_null()
    return frame.with_columns(
        part=pl.when(is_dated).then(pl.format(kind + "{}", number)).otherwise("part"),
        year=pl.when(is_dated & (kind == "W")).then(day.dt.iso_year()).otherwise("year"),
    )


def _note_weeks(table: Table, frame: pl.DataFrame) -> None:
    weekly = frame.filter(kind="W")
    if weekly.height:
        long = weekly.filter(needed=53)["year"].unique()
        table.note(
            "weeks are summed to years of 364 days, 0.3% short of the calendar's"
            + (f", or of 371 days, 1.5% over ({listed(long)})" if long.len() else "")
        )
