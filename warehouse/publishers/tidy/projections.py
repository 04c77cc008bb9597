"""Other people's projections, to compare with: geo, projection, year, indicator, value."""

import polars as pl

from cohortcast.warehouse.publishers.tidy import reader as tidy
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import Reading, translate
from cohortcast.warehouse.reading.table import Table

REQUIRED = ("projection", "year", "indicator", "value")
COUNTS = ("population", "births", "deaths", "net_migrants")
KEY = ("area", "projection", "year", "series")


def read(table: Table) -> Reading | None:
    header = table.find_header(lambda names: set(REQUIRED) <= set(names))
    if header is None:
        return None
    frame = tidy.own_cells(table, header, ("geo", *REQUIRED))
    for column in ("projection", "indicator"):
        frame = tidy.with_clean_names(table, frame, column)
    frame = frame.with_columns(
        year=translate(frame, "year", labels.year, pl.Int32),
        year_text="year",
        series=pl.col("indicator").str.to_lowercase().str.replace_all(r"\s+", "_"),
    )
    table.refuse(
        frame, pl.col("year").is_null(), "{year_text} is not a year", "Write it like 2024."
    )
    frame = tidy.with_values(table, frame, is_count=pl.col("series").is_in(COUNTS))
    frame = table.without_repeats(frame, KEY, "Keep one of the two rows.")
    assumed = tidy.assumed_area(table, header)
    return Reading("projections", [frame.select(*KEY, "value")], assumed=assumed)
