"""Age classes that only their neighbours explain, and the check against a table's own totals."""

import polars as pl

from cohortcast.warehouse.publishers.tidy.measures import COUNTS, STOCKS
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.base import UnusableError, listed
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.reading.totals import NO_END, with_bounds, with_finest

SCHEDULE = ("area", "year", "series", "sex", "nationality", "origin")
BY_MOTHER = ("births", "asfr")
FEWEST_GROUPS = 5
# Offices round, and leave out of the parts the few whose age or sex is unknown.
ROUNDING, TOLERANCE = 1e-4, 0.01
LOW, HIGH, VALUE = pl.col("low"), pl.col("high"), pl.col("value")


def with_age_classes(table: Table, frame: pl.DataFrame, are_starts: bool) -> pl.DataFrame:
    frame = with_bounds(frame)
    for settle in (_with_exclusive_ends, _with_open_classes):
        frame = settle(table, frame)
    return _with_groups(table, frame, are_starts)


def _relabelled(frame: pl.DataFrame, rows: pl.Expr, low: pl.Expr, high: pl.Expr) -> pl.DataFrame:
    label = (
        pl.when(high == NO_END)
        .then(pl.format("{}+", low))
        .when(high > low)
        .then(pl.format("{}-{}", low, high))
        .otherwise(low.cast(pl.String))
    )
    return with_bounds(frame.with_columns(age=pl.when(rows).then(label).otherwise("age")))


def _with_open_classes(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    is_open = pl.col("age").str.starts_with(facts.OPEN)
    if not frame.select(is_open.any()).item():
        return frame
    frame = frame.with_columns(start=HIGH.filter(HIGH < NO_END).max().over(SCHEDULE) + 1)
    start, named = pl.col("start").fill_null(0), pl.col("age").str.extract(r"(\d+)").cast(pl.Int32)
    is_joined = (start - named).is_between(0, 1).fill_null(start >= facts.LOWEST_OPEN_AGE)
    is_loose = is_open & ~is_joined
    frame = table.leave_out(frame, is_loose, "area", "open age classes without the ages below")
    return _relabelled(frame, is_open, pl.col("start"), pl.lit(NO_END))


def _with_exclusive_ends(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """In 0-5, 5-10, 10-15, each class ends where the next begins."""
    is_closed = (HIGH > LOW) & (HIGH < NO_END)
    classes = frame.filter(is_closed).select(LOW, HIGH).unique().sort("low")
    if classes.height < 3 or not (classes["high"][:-1] == classes["low"][1:]).all():
        return frame
    table.note("each age group is read as ending below the age at which the next one starts")
    return _relabelled(frame, is_closed, LOW, HIGH - 1)


def _with_groups(table: Table, frame: pl.DataFrame, are_starts: bool) -> pl.DataFrame:
    """Ages 0, 1, 5, 10 and so on are the starts of groups."""
    is_off_grid = ((LOW % 5 != 0) & (LOW != 1) & (not are_starts)) | (
        (HIGH > LOW) & (HIGH < NO_END)
    )
    if frame.filter(~is_off_grid.any().over(SCHEDULE) & LOW.is_not_null()).is_empty():
        return frame
    following = LOW.shift(-1).over(SCHEDULE, order_by="low")
    frame = frame.with_columns(step=following - LOW)
    step, series = pl.col("step").filter(LOW >= 5), pl.col("series")
    is_partial = series.first().is_in([*BY_MOTHER, "employment_rate"])
    is_spread = pl.when(is_partial).then((LOW.min() <= 20) & (LOW.max() >= 40))
    is_regular = (step.min() == step.max()) & (step.max() <= 10) & (LOW.count() >= FEWEST_GROUPS)
    is_regular &= is_spread.otherwise((LOW.min() == 0) & (LOW.max() >= facts.LOWEST_OPEN_AGE))
    is_schedule = ~is_off_grid.any() & (is_regular | (are_starts & (pl.col("step").max() > 1)))
    frame = frame.with_columns(is_start=is_schedule.over(SCHEDULE) & (LOW == HIGH))
    if starts := frame.filter("is_start")["series"].unique().to_list():
        table.note(f"the ages of {listed(starts)} are read as the starts of groups")
    is_closed = series.is_in([*BY_MOTHER, "employment_rate"])
    top = (
        pl.when(is_closed).then(LOW + step.max().over(SCHEDULE).fill_null(5) - 1).otherwise(NO_END)
    )
    return _relabelled(frame, pl.col("is_start"), LOW, pl.coalesce(LOW + pl.col("step") - 1, top))


def checked_by_totals(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Parts that exceed their total were misread or mistyped. A highest age that completes the
    total takes in all older ones."""
    counts = frame.filter(pl.col("series").is_in(COUNTS))
    _check_sexes(table, counts)
    sums = with_finest(counts, SCHEDULE).filter(pl.col("parts") > 0)
    slack = pl.col("scale") * (1 + pl.col("parts") / 2)
    sums = sums.filter(pl.col("is_covered") | (pl.col("age") == labels.ALL))
    _compare(table, sums, "ages", slack, is_whole=pl.col("is_covered"))
    is_met = (pl.col("sum") - VALUE).abs() <= slack + ROUNDING * VALUE
    is_by_own_age = pl.col("series").is_in([*STOCKS, "deaths", "exposure"])
    met = sums.filter(is_met, is_by_own_age, age=labels.ALL).select(*SCHEDULE, is_met=True)
    frame = frame.join(met, on=SCHEDULE, how="left", nulls_equal=True, maintain_order="left")
    is_top = (HIGH.max().over(SCHEDULE) == LOW) & (LOW >= facts.LOWEST_OPEN_AGE)
    return _relabelled(frame, pl.col("is_met") & is_top, LOW, pl.lit(NO_END))


def _check_sexes(table: Table, counts: pl.DataFrame) -> None:
    cell = ["area", "year", "series", "nationality", "origin", "age"]
    by_sex = counts.filter(pl.col("sex") != labels.ALL).group_by(cell)
    both = by_sex.agg(pl.len(), sum=VALUE.sum()).filter(len=2)
    sums = counts.filter(sex=labels.ALL).join(both, on=cell, nulls_equal=True)
    _compare(table, sums, "sexes", 5 * pl.col("scale"), is_whole=pl.lit(True))


def _compare(
    table: Table, sums: pl.DataFrame, what: str, slack: pl.Expr, is_whole: pl.Expr
) -> None:
    excess, size = pl.col("sum") - VALUE, VALUE.abs()
    is_signed = pl.col("series") == "net_migrants"
    sums = sums.filter(is_whole | ~is_signed)
    is_far = pl.when(is_whole & (what == "sexes")).then(excess.abs()).otherwise(excess)
    table.refuse(
        sums,
        (is_far > slack + TOLERANCE * size) & ~is_signed,
        f"the {what} add up to {{sum:,.0f}}, but their total is {{value:,.0f}} "
        "({series}, {area}, {year})",
        "Correct the figures, or the labels if these are not parts of that total.",
    )
    off = sums.filter(excess.abs() > slack + ROUNDING * size).sort(excess.abs(), "line")
    if off.height:
        worst = off.row(-1, named=True)
        table.note(
            f"the {what} miss {off.height:,} of their totals, at worst with {worst['sum']:,.0f} "
            f"against {worst['value']:,.0f} on line {worst['line']}"
        )


def check_coded_sexes(table: Table, frame: pl.DataFrame) -> None:
    """The codes are those of ISO 5218, unless the figures say otherwise."""
    is_old = (LOW >= 85) & pl.col("series").is_in([*STOCKS, "deaths", "exposure"])
    women, men = (frame.filter(is_old, sex=sex)["value"].sum() for sex in ("female", "male"))
    if men > women:
        raise UnusableError(
            "its sexes are coded 1 and 2, and with 1 for male most of the oldest would be men; "
            "write female and male in place of the codes"
        )
    table.note("the sex 1 is read as male and 2 as female, as in ISO 5218")
