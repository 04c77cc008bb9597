"""Period tables of the Human Mortality Database and the Human Fertility Database."""

import re

import polars as pl

from cohortcast.warehouse.areas import area_code, known_area
from cohortcast.warehouse.publishers.hmd import titles
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, listed, quoted, translate
from cohortcast.warehouse.reading.numbers import plain_number, with_numbers
from cohortcast.warehouse.reading.table import Row, Table

AREA_COLUMNS = ("popname", "code", "country")
KEY_COLUMNS = ("year", "age", "ardy", "cohort", "openinterval")
SEXES = ("female", "male")
HFD_SERIES = {"asfr": "asfr", "exposure": "exposures", "total": "births"}
VALUE_COLUMNS = (*SEXES, "mx", *HFD_SERIES)
# The rest of a life table, and birth orders.
UNUSED_COLUMNS = r"[qaldte]x|(?:b|asfr)\dp?"
MISSING = (".", "", "NA")
# Published counts are rounded, and a few births and deaths have no sex.
SUM_TOLERANCE = 0.01


def read(table: Table) -> Reading | None:
    header = table.find_header(_is_header)
    if header is None:
        _refuse_other_product(table)
        return None
    title = " ".join(row.text for row in table.above(header))
    if "year" not in header.names or titles.is_by_cohort(table, title):
        raise UnusableError("it is by birth cohort; take the period table of the same name")
    if titles.is_own(title):
        return _reading(table, header, title)
    # Anyone's table may have these columns. What the HMD would not say is for the general reader.
    said = facts.scan(labels.folded(title))[0]
    if said.keys() & {"unit", "day"} or table.hints.given().keys() - {"geo"}:
        return None
    try:
        return _reading(table, header, title)
    except UnusableError:
        return None


def _reading(table: Table, header: Row, title: str) -> Reading:
    words, series = titles.subject(title)
    source = "hmd" if {*SEXES, "mx"} & set(header.names) else "hfd"
    assumed, place = [], ""
    if source == "hfd":
        series = _hfd_series(header, series, table)
    elif "mx" in header.names:
        series = "mx"
    elif series is None and titles.vintage(title):
        raise UnusableError(f"it is an HMD table of neither counts nor rates: {quoted(title)}")
    elif series is None:
        series = titles.series_in_name(table)
        assumed.append(series)
    frame = _cells(table, header)
    if "area" not in frame.columns:
        area = titles.area_in_title(words)
        if area is None:
            area = titles.area_outside(table, words)
            assumed.append(area)
            place = words
        frame = frame.with_columns(area=pl.lit(area))
    frame = _with_keys(table, frame.with_columns(series=pl.lit(series)))
    rows = _hmd_rows(table, frame, title) if source == "hmd" else _hfd_rows(table, frame, header)
    return Reading(source, [rows], titles.vintage(title), " ".join(assumed), place=place)


def _is_header(names: list[str]) -> bool:
    keys = [name for name in names if name and name not in AREA_COLUMNS]
    known = (*KEY_COLUMNS, *VALUE_COLUMNS)
    return (
        keys[:1] in (["year"], ["cohort"])
        and any(name in VALUE_COLUMNS for name in keys)
        and all(name in known or re.fullmatch(UNUSED_COLUMNS, name) for name in keys)
    )


def _refuse_other_product(table: Table) -> None:
    if (
        any("last modified:" in row.text.lower() for row in table.head[:3])
        and table.separator == " "
        and not any(row.text.count(",") > 2 for row in table.head[3:5])
    ):
        raise UnusableError(
            "it is an HMD or HFD file without a table of counts or rates by year and age"
        )


def _hfd_series(header: Row, in_title: str | None, table: Table) -> str:
    column = next(name for name in HFD_SERIES if name in header.names)
    said = in_title or table.document.base_name.lower()
    if column == "total" and "births" not in said:
        raise UnusableError("it has a total but no sexes, and nothing says that it counts births")
    if column == "asfr" and {"age", "cohort"} <= set(header.names):
        raise UnusableError("rates by Lexis triangle do not add up; take asfrRR or asfrVV")
    return HFD_SERIES[column]


def _cells(table: Table, header: Row) -> pl.DataFrame:
    columns = {
        "area" if name in AREA_COLUMNS else name.replace("ardy", "age"): index
        for index, name in enumerate(header.names)
        if name in (*AREA_COLUMNS, *KEY_COLUMNS, *VALUE_COLUMNS)
    }
    frame = table.frame(header, columns)
    if frame.is_empty():
        raise table.damaged(header.line, "no rows follow the header")
    if frame["year"].str.contains(r"^\d{4}-\d{4}$").any():
        raise UnusableError("it pools several years in a row; take the 1x1 or 5x1 table")
    if "openinterval" in columns:  # as R's HMDHFDplus saves it
        is_open = pl.col("openinterval").str.to_lowercase() == "true"
        frame = frame.with_columns(age=pl.when(is_open).then(pl.col("age") + "+").otherwise("age"))
    if "area" in columns:
        table.refuse(frame, pl.col("area") == "", "the area is missing")
        if own := [code for code in frame["area"].unique() if not known_area(code)]:
            table.note(f"these areas are unknown and keep their codes: {listed(own)}")
        frame = frame.with_columns(translate(frame, "area", area_code))
    return frame


def _with_keys(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    absent = {"age": labels.ALL, "cohort": ""}
    frame = frame.with_columns(
        pl.lit(text).alias(name) for name, text in absent.items() if name not in frame.columns
    )
    frame = frame.with_columns(
        year_text="year",
        age_text="age",
        year=translate(frame, "year", lambda text: labels.year(text.rstrip("+-")), pl.Int32),
        year_mark=pl.col("year").str.extract(r"([+-])$"),
        age=translate(frame, "age", lambda text: labels.age(text.removesuffix("-"))),
        cohort=translate(frame, "cohort", lambda text: labels.year(text.rstrip("+-")), pl.Int32),
    )
    table.refuse(frame, pl.col("year").is_null(), "{year_text} is not a year")
    table.refuse(frame, pl.col("age").is_null(), "{age_text} is not an age")
    table.check_last_year(frame, ("area", "year_text"), "age_text")
    return frame


def _values(table: Table, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    given = frame.filter(~pl.col(column).is_in(MISSING)).with_columns(text=column)
    numbers = given.with_columns(value=plain_number(pl.col("text")))
    if numbers["value"].has_nulls() or table.separator != " ":  # saved again by a spreadsheet
        numbers = with_numbers(table, given, is_count=~pl.col("series").is_in(["mx", "asfr"]))
    table.refuse(numbers, pl.col("value") < 0, "{text} is negative")
    return numbers


def _hmd_rows(table: Table, frame: pl.DataFrame, title: str) -> pl.DataFrame:
    if "mx" in frame.columns:
        columns = {_life_table_sex(table, title): "mx"}
    else:
        columns = {sex: sex for sex in SEXES if sex in frame.columns}
    series = frame["series"][0]
    if (series == "births") != (frame["age"][0] == labels.ALL):
        raise UnusableError(f"its columns are not those of HMD's table of {series}")
    rows = pl.concat(
        _values(table, frame, column).with_columns(sex=pl.lit(sex))
        for sex, column in columns.items()
    )
    if {*SEXES, "total"} <= set(frame.columns) and series != "mx":
        _check_totals(table, frame)
    key = ("area", "year", "year_mark", "series", "sex", "age", "cohort")
    return table.without_repeats(rows, key).select(*key, "value")


def _life_table_sex(table: Table, title: str) -> str:
    in_title = re.search(r"(?i)\), *(females|males|total)\b", title)
    in_name = re.search(r"(?i)([fmb])ltper", table.document.base_name)
    if found := in_title or in_name:
        return labels.sex(found[1]) or labels.ALL
    raise UnusableError("it is a life table of unknown sex; put fltper or mltper into its name")


def _check_totals(table: Table, frame: pl.DataFrame) -> None:
    female, male, total = (plain_number(pl.col(name)) for name in (*SEXES, "total"))
    table.refuse(
        frame,
        (female + male - total).abs() > 1.5 + SUM_TOLERANCE * total,
        "{female} females and {male} males do not add up to the total of {total}",
    )


def _hfd_rows(table: Table, frame: pl.DataFrame, header: Row) -> pl.DataFrame:
    column = next(name for name in HFD_SERIES if name in frame.columns)
    rows = _values(table, frame, column)
    if column == "asfr":
        remedy = "Give births per woman, as the Human Fertility Database does."
        table.refuse(rows, pl.col("value") > 1, "{text} is no fertility rate", remedy)
    rows = table.without_repeats(rows, ("area", "year", "age", "cohort"))
    age_column = pl.lit("ardy" if "ardy" in header.names else "age")
    return rows.select("area", "year", "series", "age", "value", age_column=age_column)
