"""Eurostat's population, deaths, births, fertility rates, migration and employment rates."""

import re
from collections.abc import Callable
from functools import partial

import polars as pl

from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.publishers.eurostat import datasets, delimited, nuts, spreadsheet
from cohortcast.warehouse.publishers.eurostat.extract import Extract
from cohortcast.warehouse.reading import citizenships, labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, translate
from cohortcast.warehouse.reading.numbers import plain_number, with_numbers, without_thousands_marks
from cohortcast.warehouse.reading.table import Table

OPEN = "open"
# A lower top age means that the user selected some ages, not that the open class starts there.
LOWEST_OPEN_AGE = 70
AGE_DEFINITIONS = {
    "COMPLET": r"complet|.*completed.*|.*vollendet.*",
    "REACH": r"reach|.*reached.*|.*erreicht.*",
}
UNITS = {"PC": r"pc|percentage|prozent", "NR": r"nr|number|anzahl|per|persons?"}
RATES = ("asfr", "employment_rate")
TABLE_KEY = ("area", "year", "series", "sex", "agedef")
KEY = (*TABLE_KEY, "age", "citizenship")


def read(table: Table) -> Reading | None:
    extract = delimited.read_bulk(table) or spreadsheet.read(table) or delimited.read_long(table)
    if extract is None:
        return None
    dataset = datasets.identify(table, extract)
    if dataset is None:
        return None
    if datasets.PROJECTION.fullmatch(dataset):
        return _projection(table, extract, dataset)
    measure = datasets.measure(dataset)
    if not {"by_geo", "by_time"} <= set(extract.cells.columns):
        raise UnusableError("it is a Eurostat table that names no country or no year")
    frame = _with_values(table, extract.cells, is_count=measure not in RATES)
    if frame.is_empty():
        raise UnusableError("all its values are missing")
    frame = _totals_of_other_dimensions(table, frame, measure)
    frame = _with_dimensions(table, frame.with_columns(series=pl.lit(dataset)))
    frame, regions = _with_areas(table, frame, dataset)
    frame = table.without_repeats(frame, (*TABLE_KEY, "age", "by_citizen"))
    if measure in RATES:
        is_country = ~pl.col("citizenship").is_in(citizenships.BROAD)
        frame = table.leave_out(frame, is_country, "citizenship", "rates of single citizenships")
    frame = _with_open_ages(table, citizenships.without_partial_lists(table, frame, TABLE_KEY))
    needs_ages = measure != "births" and (regions is None or measure != "deaths")
    if needs_ages and (frame["age"] == labels.ALL).all():
        raise UnusableError(
            f"it holds only totals of {dataset}, and no detail by age; download it with all ages"
        )
    rows = frame.select(*KEY, "value", flag=pl.col("flag").replace("", None))
    assumed = "" if extract.dataset else dataset
    return Reading("eurostat", [rows], extract.vintage, assumed, measure=measure, regions=regions)


def _projection(table: Table, extract: Extract, dataset: str) -> Reading:
    """Populations on 1 January, named like `EUROPOP2023, BSL`."""
    if not {"by_geo", "by_time", "by_projection"} <= set(extract.cells.columns):
        raise UnusableError("it is a Eurostat projection that names no country, year or variant")
    frame = _with_values(table, extract.cells, is_count=True).rename({"by_projection": "variant"})
    frame = _with_dimensions(table, _totals_of_other_dimensions(table, frame, "population"))
    frame, _ = _with_areas(table, frame, dataset)
    variant = translate(frame, "variant", _code_or_label(datasets.variant))
    frame = frame.with_columns(
        pl.col("area").replace(["DE", "DE_TOT"], "DEU"),
        projection=f"EUROPOP20{dataset[5:7]}, " + variant,
        series=pl.lit("population"),
    )
    key = ("area", "year", "series", "projection", "sex", "age")
    rows = table.without_repeats(frame, key).select(*key, "value")
    assumed = "" if extract.dataset else dataset
    return Reading("eurostat", [rows], extract.vintage, assumed, table="projections")


def _with_values(table: Table, cells: pl.DataFrame, is_count: bool) -> pl.DataFrame:
    text = pl.col("text")
    given = cells.filter(~text.str.starts_with(":") & ~text.is_in(["", "NA", "NaN"]))
    if is_count:
        given = given.with_columns(without_thousands_marks(text))
    frame = given.with_columns(value=plain_number(text))
    if frame["value"].has_nulls():
        frame = with_numbers(table, given, is_count=pl.lit(is_count), usual_mark=".")
    table.refuse(frame, pl.col("value") < 0, "{text} is negative")
    return frame


def _code_or_label(meaning: Callable[[str], object]) -> Callable[[str], object]:
    """Also reads a cell that has both: `DE:Germany`, `Germany [DE]` or `DE - Germany`."""

    def either(text: str) -> object:
        both = re.fullmatch(r"([A-Z0-9_-]+)(?::| - ).+|.+\[([\w-]+)\]", text)
        return meaning(both[1] or both[2] if both else text)

    return either


def _totals_of_other_dimensions(table: Table, frame: pl.DataFrame, measure: str) -> pl.DataFrame:
    unit = UNITS["PC" if measure == "employment_rate" else "NR"]
    wanted = {"by_freq": (r"a|annual|j\S+hrlich", "periods"), "by_unit": (unit, "units")}
    used = {"by_geo", "by_time", "by_sex", "by_age", "by_agedef", "by_citizen"}
    for name in frame.select("^by_.*$").columns:
        if name not in used:
            total = rf"{labels.TOTAL}|all isced.*"
            pattern, kind = wanted.get(name, (total, f"groups of {name[3:]} than the total"))
            is_wanted = _code_or_label(partial(labels.match, {kind: pattern}))
            is_other = translate(frame, name, is_wanted).is_null()
            frame = table.leave_out(frame, is_other, name, f"other {kind}")
    return frame


def _with_dimensions(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    absent = {"by_sex": "T", "by_age": "TOTAL", "by_citizen": "TOTAL", "by_agedef": ""}
    frame = frame.with_columns(
        pl.lit(code).alias(name) for name, code in absent.items() if name not in frame.columns
    )
    frame = frame.with_columns(
        area=translate(frame, "by_geo", _code_or_label(_area)),
        year=translate(frame, "by_time", _code_or_label(_year), pl.Int32),
        sex=translate(frame, "by_sex", _code_or_label(labels.sex)),
        age=translate(frame, "by_age", _code_or_label(_age)),
        agedef=translate(frame, "by_agedef", _code_or_label(_age_definition)),
        citizenship=translate(frame, "by_citizen", _code_or_label(citizenships.code)),
    )
    table.refuse(frame, pl.col("year").is_null(), "{by_time} is not a year")
    table.refuse(frame, pl.col("age").is_null(), "{by_age} is not an age")
    table.refuse(frame, pl.col("agedef").is_null(), "{by_agedef} is no definition of age")
    for name, column, reason in (
        ("sex", "by_sex", "other sexes than female, male and the total"),
        ("citizenship", "by_citizen", "groups of citizenships that overlap ours"),
    ):
        frame = table.leave_out(frame, pl.col(name).is_null(), column, reason)
    return frame


def _with_areas(
    table: Table, frame: pl.DataFrame, dataset: str
) -> tuple[pl.DataFrame, pl.DataFrame | None]:
    """The rows of countries and regions, and the regions' places in their countries."""
    regions, reason = None, "areas that are not countries"
    if dataset.startswith(nuts.PREFIX):
        found = nuts.regions(table, frame, dataset)
        areas = dict(found.select("by_geo", "area").iter_rows())
        frame = frame.with_columns(area=pl.coalesce("area", translate(frame, "by_geo", areas.get)))
        regions, reason = nuts.declared(found), "areas that are neither countries nor regions"
    return table.leave_out(frame, pl.col("area").is_null(), "by_geo", reason), regions


def _area(text: str) -> str | None:
    """Our code, except for Germany, whose two series staging tells apart."""
    name = labels.folded(text)
    if re.search(r"^de_tot$|including former gdr|einschlie\S+ (der )?ehemalige", name):
        return "DE_TOT"
    if re.match(r"de$|germany|deutschland", name):
        return "DE"
    # A longer code is that of a region, even if it spells a country: FRA, BEL.
    is_region = re.fullmatch(r"[A-Z0-9]{3,5}", text)
    return None if is_region else known_area(text)


def _year(text: str) -> int | None:
    return labels.year(text.removesuffix("-01-01"))


def _age(text: str) -> str | None:
    return OPEN if re.match(r"(?i)y_open|open-ended|offene", text) else labels.age(text)


def _age_definition(text: str) -> str | None:
    return text and labels.match(AGE_DEFINITIONS, text)


def _with_open_ages(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """`Y_OPEN` starts after the highest age with a value, which varies by country and year."""
    age = pl.col("age")
    if OPEN not in frame["age"]:
        return frame
    top = age.str.extract(r"([0-9]+)$").cast(pl.Int32).max().over(*TABLE_KEY, "citizenship")
    frame = frame.with_columns(start=top.fill_null(0) + 1)
    is_loose = (age == OPEN) & (pl.col("start") < LOWEST_OPEN_AGE)
    frame = table.leave_out(frame, is_loose, "area", "open age classes without the ages below")
    return frame.with_columns(
        age=pl.when(age == OPEN).then(pl.format("{}+", "start")).otherwise(age)
    )
