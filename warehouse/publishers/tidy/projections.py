"""Other people's projections, to compare with: geo, projection, year, indicator, value."""

import polars as pl

from cohortcast.warehouse.areas import area_code
from cohortcast.warehouse.publishers.tidy.measures import with_values
from cohortcast.warehouse.publishers.tidy.named import canonical, named_cells
from cohortcast.warehouse.publishers.tidy.places import with_clean_names, with_own_areas
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import Reading, UnsaidError, translate
from cohortcast.warehouse.reading.table import Table

REQUIRED = ("projection", "year", "indicator", "value")
COUNTS = ("population", "births", "deaths", "net_migrants")
KEY = ("area", "projection", "year", "series")


def read(table: Table) -> Reading | None:
    header = table.find_header(lambda names: set(REQUIRED) <= set(names))
    if header is None:
        return None
    given = "" if "geo" in canonical(header.names) else table.hints.geo
    if given is None:
        raise UnsaidError("it has no column geo", "Add one, or give the area", {"geo": "AREA"})
    frame = named_cells(table, header, ("geo", *REQUIRED))
    frame = with_own_areas(table, frame.with_columns(geo=pl.lit(given)) if given else frame)
    for column in ("projection", "indicator"):
        frame = with_clean_names(table, frame, column)
    series = pl.col("indicator").str.to_lowercase().str.replace_all(r"\s+", "_")
    year = translate(frame, "year", labels.year, pl.Int32)
    frame = frame.with_columns(series=series, text="value", year=year, label="year")
    table.refuse(frame, pl.col("year").is_null(), "{label} is not a year", "Write it like 2024.")
    frame = with_values(table, frame, is_count=pl.col("series").is_in(COUNTS))
    frame = table.without_repeats(frame, KEY, "Keep one of the two rows.")
    return Reading("projections", [frame.select(*KEY, "value")], assumed=area_code(given))
