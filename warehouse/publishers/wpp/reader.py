"""The CSV files of the UN's World Population Prospects, read a block at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from cohortcast.warehouse.areas import area_code, known_area
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, listed, translate
from cohortcast.warehouse.reading.numbers import plain_number
from cohortcast.warehouse.reading.table import Row, Table
from cohortcast.warehouse.wording import counted

# Column: series and sex. A life table has its sex in a column of its own.
BY_AGE = {
    "popfemale": ("population", "female"),
    "popmale": ("population", "male"),
    "deathfemale": ("deaths", "female"),
    "deathmale": ("deaths", "male"),
    "asfr": ("asfr", labels.ALL),
    "births": ("births", labels.ALL),
    "mx": ("mx", None),
}
TOTALS = {"births": ("births", labels.ALL), "srb": ("srb", labels.ALL)}
KEYS = ("locid", "location", "iso3_code", "variant", "time", "agegrp", "sex")
LAST_ESTIMATES = {2017: 2015, 2019: 2020, 2022: 2021, 2024: 2023}
# Corrections of single countries, which supersede the main files in any order of loading.
UPDATES = {2024: datetime(2026, 1, 19)}
DEFAULT_REVISION = 2024
FIRST_REGION_ID = 900
FERTILE_AGES = 35
CELL = ("area", "year", "series", "sex", "age")


@dataclass
class _LeftOut:
    """Counts over all blocks of a file, by reason."""

    rows: dict[str, int] = field(default_factory=dict)
    names: dict[str, set[str]] = field(default_factory=dict)

    def without(self, frame: pl.DataFrame, drop: pl.Expr, column: str, why: str) -> pl.DataFrame:
        if (dropped := frame.filter(drop)[column]).len():
            self.rows[why] = self.rows.get(why, 0) + dropped.len()
            self.names.setdefault(why, set()).update(dropped.unique())
        return frame.filter(~drop)

    def reasons(self) -> dict[str, int]:
        return {f"{why} ({listed(self.names[why])})": rows for why, rows in self.rows.items()}


def read(table: Table) -> Reading | None:
    header = table.find_header(lambda names: {"locid", "variant", "time"} <= set(names))
    if header is None:
        return None
    origin = f"{table.document.base_name} {table.document.url}".lower()
    offered = BY_AGE if "agegrp" in header.names else TOTALS
    values = {column: meaning for column, meaning in offered.items() if column in header.names}
    if not values or values.keys() == {"srb"}:
        raise UnusableError(
            "it is a UN file without detail by age of population, deaths or fertility"
        )
    if "percentage" in origin:
        raise UnusableError("it gives the UN's population in per cent; take the file in thousands")
    has_stock = any(series == "population" for series, _ in values.values())
    stock, is_guess = _stock(table, origin) if has_stock else ("", False)
    values = {
        column: (stock if series == "population" else series, sex)
        for column, (series, sex) in values.items()
    }
    named = re.search(r"wpp.?(20\d\d)", origin)
    revision = int(named[1]) if named else DEFAULT_REVISION
    if not named:
        table.note(
            f"it is read as the revision of {revision}, with estimates up to "
            f"{LAST_ESTIMATES[revision]}; if it is another, put that in its name, as in WPP2022"
        )
    batches = _batches(table, header, values, LAST_ESTIMATES.get(revision, revision - 1))
    vintage = datetime(revision, 7, 1) if named else None
    if "_update" in origin:
        vintage = UPDATES.get(revision, vintage)
    return Reading(
        "wpp", batches, vintage, " ".join([stock, *table.document.areas]), is_guess, unit=1000
    )


def _stock(table: Table, origin: str) -> tuple[str, bool]:
    """Only the name tells the UN's three kinds of population apart."""
    if re.search(r"(?<!\d)0?1.?jan|(?<![a-z])jan(uary)?.?0?1(?!\d)", origin):
        return "population_1_january", False
    if "exposure" in origin:
        return "exposure", False
    is_guess = not re.search(r"populationby|1.?jul|mid.?year", origin)
    if is_guess:
        table.note(
            "it is read as the population on 1 July, since the UN's files for 1 January have "
            "1January in their names; if it is one of those, rename it so"
        )
    return "population_1_july", is_guess


def _batches(
    table: Table, header: Row, values: dict[str, tuple[str, str | None]], last_estimate: int
) -> Iterator[pl.DataFrame]:
    columns = {name: header.names.index(name) for name in (*KEYS, *values) if name in header.names}
    absent = {"agegrp": labels.ALL, "sex": labels.ALL, "location": ""}
    left_out, tail, kept = _LeftOut(), list[pl.DataFrame](), 0
    for batch in table.batches(header, columns):
        batch = batch.with_columns(
            pl.lit(v).alias(k) for k, v in absent.items() if k not in columns
        )
        tail = [*tail[-1:], batch]
        estimates = _estimates_of_countries(table, batch, last_estimate, left_out)
        kept += estimates.height
        yield _values(table, estimates, values)
    if tail:
        table.check_last_year(pl.concat(tail), ("locid", "variant", "time", "sex"), "agegrp")
    if left_out.rows and not kept:
        raise UnusableError(f"it holds only {' and '.join(left_out.reasons())}")
    for reason, rows in left_out.reasons().items():
        table.note(f"left out {counted(rows, 'row')}: {reason}")


def _estimates_of_countries(
    table: Table, batch: pl.DataFrame, last_estimate: int, left_out: _LeftOut
) -> pl.DataFrame:
    if batch["time"].str.contains(r"^\d{4}-\d{4}$").any():
        raise UnusableError("it is by five-year periods; take a revision from 2022 on")
    batch = batch.with_columns(year=translate(batch, "time", labels.year, pl.Int32))
    table.refuse(batch, pl.col("year").is_null(), "{time} is not a year")
    if "iso3_code" in batch.columns:
        area = translate(batch, "iso3_code", lambda code: area_code(code) or None)
    else:
        is_country = pl.col("locid").cast(pl.Int32, strict=False) < FIRST_REGION_ID
        area = pl.when(is_country).then(translate(batch, "location", known_area))
    batch = batch.with_columns(area=area)
    is_other_variant = ~pl.col("variant").str.to_lowercase().is_in(["medium", "estimates"])
    filters = [
        (pl.col("year") > last_estimate, "time", "projections"),
        (is_other_variant, "variant", "other variants than Medium"),
        (pl.col("area").is_null(), "location", "areas that are not known countries"),
    ]
    if table.document.areas:
        is_unwanted = ~pl.col("area").is_in(table.document.areas)
        filters.append((is_unwanted, "area", "countries that it was not downloaded for"))
    for unwanted, column, reason in filters:
        batch = left_out.without(batch, unwanted, column, reason)
    return batch


def _values(
    table: Table, batch: pl.DataFrame, values: dict[str, tuple[str, str | None]]
) -> pl.DataFrame:
    batch = batch.with_columns(
        age=translate(batch, "agegrp", labels.age),
        sex=translate(batch, "sex", labels.sex),
        sex_text="sex",
    )
    table.refuse(batch, pl.col("age").is_null(), "{agegrp} is not an age")
    table.refuse(batch, pl.col("sex").is_null(), "{sex_text} is not a sex")
    rows = pl.concat(
        batch.filter(~pl.col(column).is_in(["", "NA", "..."])).select(
            "line",
            "area",
            "year",
            "age",
            series=pl.lit(series),
            sex=pl.lit(sex) if sex else "sex",
            text=column,
            # The UN writes no thousands marks, so a comma is a spreadsheet's decimal mark.
            value=plain_number(pl.col(column).str.replace(",", ".", literal=True)),
        )
        for column, (series, sex) in values.items()
    )
    remedy = "Load the file as the UN publishes it."
    is_faulty = pl.col("value").is_null() | (pl.col("value") < 0)
    table.refuse(rows, is_faulty, "{text} is not a plain number of zero or more", remedy)
    rates = rows.filter(series="asfr")["value"]
    if rates.len() >= FERTILE_AGES and not (rates > 1).any():
        raise UnusableError("its fertility rates are not per 1,000 women, as the UN's are")
    return table.without_repeats(rows, CELL).select(*CELL, "value")
