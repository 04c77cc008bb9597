"""The general reader: the tidy table, and any other table by year, age, sex or area."""

import polars as pl

from cohortcast.warehouse.publishers.tidy import ages, measures, periods, places, unsaid
from cohortcast.warehouse.publishers.tidy.breakdowns import without_breakdowns
from cohortcast.warehouse.publishers.tidy.measures import COUNTS, SERIES
from cohortcast.warehouse.publishers.tidy.named import canonical, check_once
from cohortcast.warehouse.publishers.tidy.title import read_title
from cohortcast.warehouse.publishers.tidy.variables import Cells, identified
from cohortcast.warehouse.reading import labels, words
from cohortcast.warehouse.reading.base import DamagedError, Reading, UnusableError
from cohortcast.warehouse.reading.hints import COLUMNS
from cohortcast.warehouse.reading.layout import Layout, unfold
from cohortcast.warehouse.reading.numbers import Mark
from cohortcast.warehouse.reading.table import Table

REQUIRED = {"year", "measure", "value"}


def read(table: Table, takes_indicators: bool = False) -> Reading | None:
    """A table with the tidy table's header, whose conventions then hold."""
    header = table.find_header(lambda names: set(canonical(names)) >= REQUIRED)
    if header is None:
        return None
    check_once(table, header, COLUMNS)
    layout = unfold(table, tidy_header=header)
    return _reading(table, layout, True, takes_indicators) if layout else None


def read_any(table: Table, takes_indicators: bool = False) -> Reading | None:
    """A table that no publisher claims. It must say all itself, or the user must."""
    try:
        layout = unfold(table)
    except DamagedError as error:  # nothing shows yet that it is meant as a table
        raise UnusableError(error.reason) from error
    return _reading(table, layout, False, takes_indicators) if layout else None


def _reading(table: Table, layout: Layout, is_tidy: bool, takes_indicators: bool) -> Reading:
    if layout.cells.is_empty() and not layout.faults:
        raise UnusableError("it holds no values")
    is_letter = len(table.sheet) == 1  # may stand for a sex, or merely count the sheets
    sheet = "" if is_letter and table.hints.sex else table.sheet
    title = read_title(layout.titles, sheet, layout.footnotes)
    cells = identified(table, layout, title, is_tidy)
    if not cells.sources.keys() & {"age", "year", "measure"} and not title.one("measure"):
        raise UnusableError(unsaid.NO_TABLE)
    if is_tidy:
        layout.raise_fault()
    unsaid.check_subject(cells)
    places.find_origins(cells)
    places.find_places(cells)
    without_breakdowns(cells)
    unsaid.fill(cells)
    layout.raise_fault()
    if is_letter and "sex" not in cells.sources and (sex := labels.sex(sheet)):
        table.note(f"the sheet's name is read as the sex {sex}")
    if not takes_indicators:
        is_derived = SERIES.is_in(words.codes("indicator"))
        reason = "indicators, which are derived from the rates and never loaded"
        cells.frame = table.leave_out(cells.frame, is_derived, "series", reason)
    rows = _rows(cells)
    return Reading(
        "tidy",
        [rows],
        assumed=_assumed(cells),
        layout=unsaid.understood(cells),
        place=(places.only_place(cells) or "") if cells.used.get("geo") else "",
    )


def _rows(cells: Cells) -> pl.DataFrame:
    table, frame = cells.table, cells.frame
    if not cells.is_tidy:
        frame = frame if "geo" in frame.columns else frame.with_columns(geo=pl.lit(""))
        frame = measures.best_of_life_table(table, frame, cells.title.is_life_table)
        frame = measures.without_symbols(table, frame)
    frame = measures.with_values(table, frame, SERIES.is_in(COUNTS), _usual_mark(cells))
    scale = pl.when("is_percent").then(1).otherwise("scale")
    cells.frame = frame.with_columns(value=(pl.col("value") * scale).round_sig_figs(15))
    frame = periods.with_stock_years(table, places.with_areas(cells))
    frame = periods.in_whole_years(table, frame)
    are_starts = "age" in cells.sources and cells.role(cells.sources["age"]) == "age_start"
    frame = ages.with_age_classes(table, frame, are_starts)
    measures.check_ranges(table, frame)
    if cells.has_coded_sexes:
        ages.check_coded_sexes(table, frame)
    if not cells.is_tidy:  # whose totals the models weigh, as a later file may correct a part
        frame = ages.checked_by_totals(table, frame)
    return frame.select(*periods.CELL, "value")


def _usual_mark(cells: Cells) -> Mark | None:
    """An office that separates cells by commas writes decimals with a point."""
    if cells.is_tidy or cells.table.separator != ",":
        return None
    has_commas = cells.frame["text"].str.contains(",", literal=True).any()
    return "." if has_commas or (cells.frame["scale"] > 1).all() else None


def _assumed(cells: Cells) -> str:
    used, hints = dict(cells.used), cells.table.hints
    names = [name for each in cells.layout.variables for name in (each.name, each.address)]
    names += [cell for row in cells.table.head for cell in row.cells]
    used["column"] = ",".join(
        f"{role}:{header}"
        for role, header in hints.column
        if header.lower() in {name.lower() for name in names}
    )
    said = [f"{name}={value}" for name, value in sorted(used.items()) if value and name != "geo"]
    return "; ".join(filter(None, [str(used.get("geo") or ""), *said]))
