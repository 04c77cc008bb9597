"""Destatis GENESIS tables of population, births, deaths, migration and employment."""

import re

import polars as pl

from cohortcast.warehouse.publishers.destatis import (
    crosstab,
    districts,
    flat,
    variables,
    vocabulary,
)
from cohortcast.warehouse.publishers.destatis.cube import Cube
from cohortcast.warehouse.reading import citizenships, labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, quoted
from cohortcast.warehouse.reading.numbers import with_numbers, without_thousands_marks
from cohortcast.warehouse.reading.table import Table

RATE = "births_per_1000_women"
MIGRATION = vocabulary.STATISTIC_MEASURES["12711"]
CELL = ("area", "year", "day", "series", "sex", "age", "citizenship")


def read(table: Table) -> Reading | None:
    cube = flat.read(table) or crosstab.read(table)
    if cube is None:
        return None
    if cube.statistic not in vocabulary.STATISTICS:
        raise UnusableError(
            f"it is from the GENESIS statistic {quoted(cube.statistic or cube.title)}; those read "
            "are population (12411), births (12612), deaths (12613), migration (12711), the "
            "microcensus (12211) and projections (12421)"
        )
    frame = _with_times(table, _wanted_measures(table, variables.identified(table, cube), cube))
    frame = _with_values(table, frame, cube)
    frame = _whole_cells(table, _with_areas(table, frame, cube))
    if cube.statistic == "12711":
        key = ("area", "year", "series", "sex", "part")
        frame = citizenships.without_partial_lists(table, frame, key)
    if cube.statistic == vocabulary.PROJECTIONS:
        return _projection(frame, cube)
    _check_detail(table, frame)
    rows = frame.select(*CELL, "scale", "part", "value", flag=pl.col("flag").replace("", None))
    return Reading("destatis", [rows], cube.vintage, regions=districts.declared(frame))


def _projection(frame: pl.DataFrame, cube: Cube) -> Reading:
    edition = re.search(r"(\d+)(?:\.|th) (?:koordinierte|coordinated)", cube.footnotes)
    name = f"Destatis {edition[1]}th" if edition else "Destatis"
    rows = frame.select(
        *("area", "year", "day", "sex", "age", "scale", "value"),
        series=pl.lit("population"),
        projection=f"{name}, " + pl.col("variant"),
    )
    return Reading("destatis", [rows], cube.vintage, table="projections")


def _wanted_measures(table: Table, frame: pl.DataFrame, cube: Cube) -> pl.DataFrame:
    series = pl.col("series")
    if cube.statistic == "12211":  # the microcensus counts people in households only
        frame = frame.with_columns(series.replace("population", "household_population"))
    is_wanted = series.is_in(vocabulary.STATISTIC_MEASURES[str(cube.statistic)])
    frame = table.leave_out(frame, ~is_wanted, "series", "measures of another statistic")
    if cube.statistic == "12211" and "employed" not in frame["series"]:
        raise UnusableError("it is a microcensus table without persons in employment")
    internal = r"(?i)(zwischen den|grenzen der) bundesl|(between|borders of)( the)? l\S+nder"
    if cube.statistic == "12711" and re.search(internal, cube.title):
        raise UnusableError("it counts moves between states; export table 12711-0006")
    unit = pl.coalesce("measure_unit", "unit").cast(pl.Float64)
    return frame.with_columns(scale=pl.when(series == RATE).then(0.001).otherwise(unit))


def _with_times(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    time = pl.col("time")
    day = time.str.slice(5).replace("", None)
    frame = frame.with_columns(year=time.str.head(4).cast(pl.Int32), day=day)
    is_stock = pl.col("series").is_in(["population", "projected_population"])
    is_usable = pl.col("day").is_in(["12-31", "01-01", "06-30"]).fill_null(False)
    reason = "populations on days other than 31 December and 30 June"
    return table.leave_out(frame, is_stock & ~is_usable, "time", reason)


def _with_values(table: Table, frame: pl.DataFrame, cube: Cube) -> pl.DataFrame:
    """Leaves out missing values. A year of nothing but dashes was not surveyed."""
    text = pl.col("text")
    frame = frame.with_columns(text.replace("X", "x").str.replace("^[\u2013\u2014]$", "-"))
    if "parts" in frame.columns:
        frame = frame.with_columns(
            pl.col("parts") - (text == vocabulary.NOT_APPLICABLE).sum().over(CELL)
        )
    is_nil = text == vocabulary.NIL
    given = frame.filter(~text.is_in(vocabulary.MISSING))
    shown, what = ("name", "districts") if "name" in frame.columns else ("year", "years")
    is_unsurveyed = is_nil.all().over("area", "year", "series")
    given = table.leave_out(given, is_unsurveyed, shown, f"{what} of nothing but dashes")
    digits = pl.when(pl.col("scale") == 1).then(without_thousands_marks(text)).otherwise(text)
    given = with_numbers(
        table,
        given.with_columns(text=pl.when(is_nil).then(pl.lit("0")).otherwise(digits)),
        is_count=pl.col("series") != RATE,
        usual_mark=cube.decimal_mark,
    )
    is_negative = (pl.col("value") < 0) & (pl.col("series") != "net_migration")
    table.refuse(given, is_negative, "{text} is negative")
    return table.without_repeats(given, (*CELL, "part", "country", "variant"))


def _with_areas(table: Table, frame: pl.DataFrame, cube: Cube) -> pl.DataFrame:
    area = pl.col("area")
    is_state = ~area.is_in([vocabulary.GERMANY, "DEU-W"])
    reason = "a state's moves abroad, without those to other states"
    frame = table.leave_out(frame, is_state & pl.col("series").is_in(MIGRATION), "area", reason)
    west_only = rf"(?:bis|until) (\d{{4}}):? (?:{vocabulary.AREAS['DEU-W']})"
    if found := re.search(west_only, labels.folded(cube.footnotes)):
        is_west = (area == vocabulary.GERMANY) & (pl.col("year") <= int(found[1]))
        frame = frame.with_columns(area=pl.when(is_west).then(pl.lit("DEU-W")).otherwise(area))
    return frame


def _whole_cells(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Parts are summed later, so all must be there: four months are not a year."""
    if "parts" not in frame.columns:
        return frame
    frame = table.leave_out(frame, pl.col("series") == RATE, "part", "rates of subgroups")
    is_partial = pl.len().over(CELL) < pl.col("parts")
    return table.leave_out(frame, is_partial, "year", "years with months or groups missing")


def _check_detail(table: Table, frame: pl.DataFrame) -> None:
    if frame.is_empty() or not frame["series"].is_in(["population", "deaths"]).all():
        return
    is_regional = not frame["area"].is_in([vocabulary.GERMANY, "DEU-W"]).all()
    if is_regional and (frame["series"] == "deaths").all():
        return  # the country's ages serve
    if (frame["age"] == labels.ALL).all():
        raise UnusableError("it has totals only, and no detail by age; export it by age and sex")
    if (frame["sex"] == labels.ALL).all():
        table.note("it has no detail by sex, which a forecast needs")
