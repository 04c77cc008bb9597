"""The tables in which a user declares regions, and what became of former ones."""

import polars as pl

from cohortcast.warehouse.publishers.tidy.measures import with_values
from cohortcast.warehouse.publishers.tidy.named import named_cells
from cohortcast.warehouse.publishers.tidy.places import with_own_areas
from cohortcast.warehouse.reading.base import Reading
from cohortcast.warehouse.reading.table import Table

REGIONS = ("geo", "parent", "name", "division")
PREDECESSORS = ("geo", "predecessor", "share")
ROUNDING = 0.005


def read_regions(table: Table) -> Reading | None:
    header = table.find_header(lambda names: {"geo", "parent"} <= set(names) <= {*REGIONS, ""})
    if header is None:
        return None
    frame = with_own_areas(table, named_cells(table, header, REGIONS), also="parent")
    is_own_parent = pl.col("area") == pl.col("parent")
    table.refuse(frame, is_own_parent, "{area} is its own parent", "Name the area that holds it.")
    rows = frame.select(
        "line",
        "area",
        "parent",
        name=pl.col("name").replace("", None),
        series=pl.col("division").str.to_lowercase().replace("", "region"),
    ).unique(["area", "parent", "name", "series"], maintain_order=True)
    is_repeat = ~pl.col("area").is_first_distinct()
    table.refuse(rows, is_repeat, "{area} is declared twice", "Keep one of the two rows.")
    return Reading("regions", [rows.drop("line")])


def read_predecessors(table: Table) -> Reading | None:
    header = table.find_header(lambda names: {"geo", "predecessor"} <= set(names))
    if header is None:
        return None
    frame = with_own_areas(table, named_cells(table, header, PREDECESSORS), also="predecessor")
    frame = frame.with_columns(text=pl.col("share").replace("", "1"), series=pl.lit("share"))
    frame = with_values(table, frame, is_count=pl.lit(False))
    frame = table.without_repeats(frame, ("area", "predecessor"), "Keep one of the two rows.")
    share = pl.col("value")
    table.refuse(
        frame,
        (share <= 0) | (share.sum().over("predecessor") > 1 + ROUNDING),
        "the shares of {predecessor} are not all positive, or add up to more than 1",
        "Give the fraction of the predecessor's people that went to each area.",
    )
    return Reading("predecessors", [frame.select("area", "series", "predecessor", "value")])
