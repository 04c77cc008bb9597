"""What a user's table may count, its values as numbers, and the range in which they must lie."""

import polars as pl

from cohortcast.warehouse.notation import option
from cohortcast.warehouse.reading.numbers import MISSING, Mark, with_numbers
from cohortcast.warehouse.reading.outline import FOOTNOTE_MARK
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.wording import counted

STOCKS = ("population", "population_midyear")
MIGRANTS = ("immigrants", "emigrants", "net_migrants", "internal_migrants")
COUNTS = (*STOCKS, "deaths", "exposure", "births", *MIGRANTS)
# Death rates of the few oldest people exceed 1 in published tables.
HIGHEST_RATES = {"asmr": 50.0, "qx": 1.0, "asfr": 1.0, "employment_rate": 1.0}
FRACTIONS = (*HIGHEST_RATES, "inflation")
# Medians: of the death rates at ages 60 to 79, and of inflation without its sign.
HIGHEST_ELDERLY_ASMR = 0.5
DOUBTFUL_INFLATION = 0.25
LIFE_TABLE = ("asmr", "qx", "survivors")
"""Its columns, the best first."""
RATE_OF = {"deaths": "asmr", "births": "asfr"}
SERIES, TEXT, VALUE = pl.col("series"), pl.col("text"), pl.col("value")


def with_values(
    table: Table, frame: pl.DataFrame, is_count: pl.Expr, usual_mark: Mark | None = None
) -> pl.DataFrame:
    """Adds `value`, the number in `text`, and leaves out the rows that have none."""
    is_missing = TEXT.str.to_lowercase().is_in(MISSING)
    if (missing := frame.filter(is_missing)).height:
        rows = counted(missing["line"].n_unique(), "row")
        table.note(f"left out {rows} without a value, from line {missing['line'].min()!s}")
    is_percent = TEXT.str.ends_with("%") & ~is_count
    digits = pl.when(is_percent).then(TEXT.str.replace(r"\s*%$", "")).otherwise(TEXT)
    signed = digits.str.replace(r"^\(([0-9].*)\)$|^([0-9].*)-$", "-${1}${2}")  # as in accounts
    given = frame.filter(~is_missing).with_columns(text=signed, is_percent=is_percent)
    return with_numbers(table, given, is_count=is_count, usual_mark=usual_mark).with_columns(
        VALUE / pl.when("is_percent").then(100).otherwise(1)
    )


def without_symbols(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Offices write a dash for nil and other signs for no figure, and mark provisional ones."""
    is_nil = TEXT.is_in(["-", "\u2013", "\u2014"])
    unsurveyed = is_nil.all().over("year", "series", "geo")
    frame = table.leave_out(frame, unsurveyed, "year", "years of nothing but dashes")
    if dashes := frame.filter(is_nil).height:
        table.note(f"read {counted(dashes, 'dash', 'dashes')} as zero")
    text = TEXT.str.replace(rf"([0-9]){FOOTNOTE_MARK}$", "$1")
    text = text.str.replace(r"^(?:[x/…]|\.+|\[[a-z]\]|Not Applicable|Suppressed)$", "")
    return frame.with_columns(text=pl.when(is_nil).then(pl.lit("0")).otherwise(text))


def best_of_life_table(table: Table, frame: pl.DataFrame, is_titled: bool) -> pl.DataFrame:
    """A life table's columns all say one thing, and its counts are those of a made-up cohort."""
    held = [name for name in LIFE_TABLE if name in frame["series"]]
    unwanted = SERIES.is_in(held[1:])
    if "survivors" in held or is_titled:
        unwanted |= SERIES.is_in(COUNTS)
    return table.leave_out(frame, unwanted, "series", "further columns of a life table")


def check_ranges(table: Table, frame: pl.DataFrame) -> None:
    table.refuse(
        frame,
        (VALUE < 0) & ~SERIES.is_in(["net_migrants", "inflation"]),
        "{series} cannot be negative, but is {text}",
        "Correct the value.",
    )
    table.refuse(
        frame,
        ((VALUE == 0) & SERIES.is_in(["productivity", "wage_index"]))
        | ((VALUE <= -1) & (SERIES == "inflation")),
        "{series} cannot be {text}",
        "Give productivity and wage_index as levels, and inflation as a fraction.",
    )
    _check_fractions(table, frame.filter(SERIES.is_in(FRACTIONS)))
    survivors = frame.filter(SERIES == "survivors", pl.col("low").is_not_null())
    before = VALUE.shift().over("area", "year", "sex", "nationality", order_by="low")
    table.refuse(survivors, before < VALUE, "the survivors rise to {text}", "Correct the value.")


def _check_fractions(table: Table, frame: pl.DataFrame) -> None:
    # Half of all death rates are below one per cent, so those in per cent show only in old age.
    is_elderly = (SERIES == "asmr") & pl.col("age").str.contains(r"^[67][0-9](-[0-9]+)?$")
    table.refuse(
        frame,
        (SERIES.replace_strict(HIGHEST_RATES, default=None) < VALUE)
        | (SERIES.is_in(["asmr", "inflation"]) & (VALUE.median().over("area", "series") > 1))
        | (is_elderly & (VALUE.filter(is_elderly).median().over("area") > HIGHEST_ELDERLY_ASMR)),
        "{series} of {text} does not look like a fraction",
        f"Write rates as fractions, or give their unit: {option('scale', 0.01)} for per cent, "
        f"{option('scale', 0.001)} for per thousand, with {option('measure')} to name the rate.",
    )
    usual = frame.filter(series="inflation").group_by("area").agg(VALUE.abs().median())
    for area, rate in usual.filter(VALUE > DOUBTFUL_INFLATION).sort("area").iter_rows():
        table.note(
            f"prices in {area} change by {rate:.0%} in a usual year; if its inflation is in per "
            "cent, write it as fractions"
        )
