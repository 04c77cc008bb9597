"""The tidy table for a user's own data: geo, year, measure, value, and sex, age, nationality."""

import difflib
import re

import polars as pl

from cohortcast.warehouse.areas import area_code, known_area
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, listed, translate
from cohortcast.warehouse.reading.numbers import with_numbers
from cohortcast.warehouse.reading.table import Row, Table
from cohortcast.warehouse.wording import counted

COUNTS = (
    "population",
    "population_midyear",
    "deaths",
    "exposure",
    "births",
    "immigrants",
    "emigrants",
    "net_migrants",
)
# Death rates of the few oldest people exceed 1 in published tables.
HIGHEST_RATES = {"asmr": 50.0, "qx": 1.0, "asfr": 1.0, "employment_rate": 1.0}
# Medians: of the death rates at ages 60 to 79, and of inflation without its sign.
HIGHEST_ELDERLY_ASMR = 0.5
DOUBTFUL_INFLATION = 0.25
MEASURES = (*COUNTS, *HIGHEST_RATES, "productivity", "inflation", "wage_index")
REQUIRED = ("year", "measure", "value")
OPTIONAL = ("geo", "sex", "age", "nationality")
SYNONYMS = {
    "jahr": "year",
    "wert": "value",
    "gender": "sex",
    "geschlecht": "sex",
    "alter": "age",
    "age_group": "age",
    "citizenship": "nationality",
    "country": "geo",
}
NATIONALITIES = {
    "all": labels.TOTAL,
    "national": "nationals?|deutsche?",
    "foreign": rf"foreign(?:ers?)?|ausl{labels.UMLAUT}nd(?:er|isch)",
    "other_europe": "other[ _-]europe",
} | {group: group for group in ("eu", "africa", "asia", "overseas", "unknown")}
MISSING = ("", "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "null", "none", ".", "..", "...", ":")
SCALED_UNITS = r"(?i)thousand|tausend|tsd|million|mio|1.?000|%|‰|per.?cent|prozent"
KEY = ("area", "year", "series", "sex", "age", "nationality")


def read(table: Table) -> Reading | None:
    header = table.find_header(lambda names: set(REQUIRED) <= set(_canonical(names)))
    if header is None:
        return None
    _check_unit(table, header)
    cells = own_cells(table, header, (*REQUIRED, *OPTIONAL))
    frame = _with_breakdowns(table, _with_years(table, _with_measures(table, cells)))
    frame = with_values(table, frame, is_count=pl.col("series").is_in(COUNTS))
    _check_ranges(table, frame)
    _check_fractions(table, frame)
    frame = table.without_repeats(frame, KEY, "Keep one of the two rows.")
    return Reading("tidy", [frame.select(*KEY, "value")], assumed=assumed_area(table, header))


def missing_columns(table: Table) -> list[str]:
    """What a header lacks that is nearly that of a tidy table."""
    header = table.find_header(lambda names: len({*REQUIRED, *OPTIONAL} & set(names)) >= 3)
    return [name for name in REQUIRED if name not in _canonical(header.names)] if header else []


def _check_unit(table: Table, header: Row) -> None:
    """A column of units is not read, so it must not change what the values mean."""
    for name in {"unit", "units", "einheit"}.intersection(header.names):
        table.refuse(
            table.frame(header, {"unit": header.names.index(name)}),
            pl.col("unit").str.contains(SCALED_UNITS),
            "the unit {unit} is not supported",
            "Give persons, and rates as fractions.",
        )


def _canonical(names: list[str]) -> list[str]:
    synonyms = {other: name for other, name in SYNONYMS.items() if name not in names}
    return [synonyms.get(name, name) for name in names]


def assumed_area(table: Table, header: Row) -> str:
    return "" if "geo" in _canonical(header.names) else area_code(table.document.geo or "")


def own_cells(table: Table, header: Row, wanted: tuple[str, ...]) -> pl.DataFrame:
    """The wanted columns of a user's table, empty where it has none, and `area`."""
    names = _canonical(header.names)
    if twice := [name for name in wanted if names.count(name) > 1]:
        raise table.damaged(header.line, f"the column {twice[0]} appears twice", "Keep one.")
    if "geo" not in names and not table.document.geo:
        raise UnusableError("it has no column geo; add one, or give the area with --geo")
    if others := [name for name in names if name and name not in wanted]:
        table.note(f"these columns are not read: {listed(others)}")
    columns = {name: names.index(name) for name in wanted if name in names}
    defaults = dict.fromkeys(wanted, "") | {"geo": table.document.geo or ""}
    frame = table.frame(header, columns).with_columns(
        pl.lit(defaults[name]).alias(name) for name in wanted if name not in columns
    )
    return _with_areas(table, frame)


def with_clean_names(table: Table, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """For names that the user chooses, and that must match from row to row and file to file."""
    name = pl.col(column)
    frame = frame.with_columns(name.str.normalize("NFC").str.replace_all(r"\s+", " "))
    table.refuse(frame, name == "", f"{column} is empty", "Fill it in every row.")
    is_garbled = name.str.contains("[\\p{Cc}\ufffd]")
    table.refuse(frame, is_garbled, f"{{{column}}} is garbled", "Retype it and save as UTF-8.")
    accented = [text for text in frame[column].unique() if not text.isascii()]
    if accented and table.guesses_letters():
        table.note(f"it is not UTF-8, and is read as Western European text: {listed(accented)}")
    return frame


def _with_areas(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    frame = with_clean_names(table, frame, "geo")
    spellings = frame["geo"].unique(maintain_order=True).to_list()
    short = [text for text in spellings if re.fullmatch("[A-Za-z]{2}", text)]
    # BY and BE beside NW and HH are German states, not Belarus and Belgium.
    own = short if not all(map(known_area, short)) else []
    if any(map(known_area, own)):
        table.note(f"{listed(own)} are taken as your own codes, since not all are countries")
    areas: dict[str, str] = {}
    for text in spellings:
        areas.setdefault(text.lower(), text.upper() if text in own else area_code(text))
    return frame.with_columns(area=translate(frame, "geo", lambda text: areas[text.lower()]))


def _with_measures(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    names = {measure: measure.replace("_", "[ _-]") for measure in MEASURES}
    frame = frame.with_columns(series=translate(frame, "measure", lambda t: labels.match(names, t)))
    unknown = frame.filter(pl.col("series").is_null())
    if unknown.height == frame.height > 0 and not difflib.get_close_matches(
        unknown["measure"][0].lower(), MEASURES
    ):
        raise UnusableError(
            f"its measures ({listed(unknown['measure'].unique())}) are none of "
            f"{', '.join(MEASURES)}"
        )
    remedy = f"Use one of {', '.join(MEASURES)}."
    table.refuse(frame, pl.col("series").is_null(), "the measure {measure} is unknown", remedy)
    return frame


def _with_years(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A date may stand for the year. A population on 31 December opens the next one."""
    day = translate(frame, "year", labels.day, pl.Datetime)
    is_last = day.dt.strftime("%m-%d") == "12-31"
    from_day = pl.when(is_last | (day.dt.ordinal_day() == 1)).then(
        day.dt.year() + (is_last & (pl.col("series") == "population"))
    )
    frame = frame.with_columns(
        year=pl.coalesce(translate(frame, "year", labels.year, pl.Int32), from_day),
        year_text="year",
    )
    table.refuse(
        frame, pl.col("year").is_null(), "{year_text} is not a year", "Write it like 2024."
    )
    return frame


def _with_breakdowns(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    breakdowns = {
        "sex": (labels.sex, "Write female or male, or leave it empty for both."),
        "age": (labels.age, "Write ages like 0, 15-19 or 85+, in cells formatted as text."),
        "nationality": (
            lambda text: labels.match(NATIONALITIES, text),
            f"Use one of {', '.join(NATIONALITIES)}.",
        ),
    }
    for column, (meaning, remedy) in breakdowns.items():
        is_absent = pl.col(column).str.to_lowercase().is_in([*MISSING, "-"])
        code = pl.when(is_absent).then(pl.lit(labels.ALL))
        frame = frame.with_columns(
            code.otherwise(translate(frame, column, meaning)).alias(column), label=column
        )
        table.refuse(frame, pl.col(column).is_null(), f"the {column} {{label}} is unknown", remedy)
    return frame


def with_values(table: Table, frame: pl.DataFrame, is_count: pl.Expr) -> pl.DataFrame:
    """Turns `value` into a number, and leaves out the rows that have none."""
    is_missing = pl.col("value").str.to_lowercase().is_in(MISSING)
    if (missing := frame.filter(is_missing)).height:
        rows = counted(missing.height, "row")
        table.note(f"left out {rows} without a value, from line {missing['line'][0]}")
    is_percent = pl.col("value").str.ends_with("%") & ~is_count
    digits = pl.when(is_percent).then(pl.col("value").str.replace(r"\s*%$", "")).otherwise("value")
    signed = digits.str.replace(r"^\(([0-9].*)\)$|^([0-9].*)-$", "-${1}${2}")  # as in accounts
    given = frame.filter(~is_missing).with_columns(text=signed, is_percent=is_percent)
    return with_numbers(table, given, is_count=is_count).with_columns(
        pl.col("value") / pl.when("is_percent").then(100).otherwise(1)
    )


def _check_ranges(table: Table, frame: pl.DataFrame) -> None:
    series, value = pl.col("series"), pl.col("value")
    table.refuse(
        frame,
        (value < 0) & ~series.is_in(["net_migrants", "inflation"]),
        "{series} cannot be negative, but is {text}",
        "Correct the value.",
    )
    table.refuse(
        frame,
        ((value == 0) & series.is_in(["productivity", "wage_index"]))
        | ((value <= -1) & (series == "inflation")),
        "{series} cannot be {text}",
        "Give productivity and wage_index as levels, and inflation as a fraction.",
    )


def _check_fractions(table: Table, frame: pl.DataFrame) -> None:
    series, value = pl.col("series"), pl.col("value")
    # Half of all death rates are below one per cent, so those in per cent show only in old age.
    is_elderly = (series == "asmr") & pl.col("age").str.contains(r"^[67][0-9](-[0-9]+)?$")
    table.refuse(
        frame,
        (value > series.replace_strict(HIGHEST_RATES, default=None))
        | (series.is_in(["asmr", "inflation"]) & (value.median().over("area", "series") > 1))
        | (is_elderly & (value.filter(is_elderly).median().over("area") > HIGHEST_ELDERLY_ASMR)),
        "{series} of {text} does not look like a fraction",
        "Write rates as fractions: 0.05, not 5 (per cent) or 50 (per thousand).",
    )
    usual = frame.filter(series="inflation").group_by("area").agg(value.abs().median())
    for area, rate in usual.filter(value > DOUBTFUL_INFLATION).sort("area").iter_rows():
        table.note(
            f"prices in {area} change by {rate:.0%} in a usual year; if its inflation is in per "
            "cent, write it as fractions"
        )
