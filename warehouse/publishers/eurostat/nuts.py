"""The NUTS regions of Eurostat's regional data sets. PT11 becomes PRT-PT11, within PRT-PT1."""

import re

import polars as pl

from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.reading.base import listed
from cohortcast.warehouse.reading.table import Table

PREFIX = "demo_r_"
# Sums of countries, and the people of no region.
NO_REGION = r"EFTA|EEA\d*|..(?:X+|Z+)"
TOLERANCE = 0.02
REGIONS = {"by_geo": pl.String, "area": pl.String, "parent": pl.String, "name": pl.String}


def regions(table: Table, frame: pl.DataFrame, dataset: str) -> pl.DataFrame:
    """By the label in `by_geo`, each region's `area`, `parent`, `name` and division (`series`).

    `frame` has the `area` of countries only.
    """
    others = frame.filter(pl.col("area").is_null())["by_geo"].unique(maintain_order=True)
    rows = [row for label in others if (row := _coded(label))]
    rows = rows or _named(table, frame, others.to_list(), dataset)
    return pl.DataFrame(rows, REGIONS | {"series": pl.String}, orient="row")


def _coded(label: str) -> tuple[str | None, ...] | None:
    """From `PT11`, `PT11:Norte` or `Norte [PT11]`."""
    nuts = r"[A-Z]{2}[A-Z0-9]{1,3}"
    found = re.fullmatch(rf"({nuts})(?:(?::| - ) ?(.+))?|(.+?) ?\[({nuts})\]", label)
    code = found and (found[1] or found[4])
    if not found or not code or re.fullmatch(NO_REGION, code):
        return None
    if not (country := known_area(code[:2])):
        return None
    parent = f"{country}-{code[:-1]}" if len(code) > 3 else country
    return label, f"{country}-{code}", parent, found[2] or found[3], f"nuts{len(code) - 2}"


def _named(
    table: Table, frame: pl.DataFrame, labels: list[str], dataset: str
) -> list[tuple[str | None, ...]]:
    """Names alone show no nesting, so they count only if they add up to the file's one country."""
    countries = frame["area"].drop_nulls().unique()
    if len(countries) != 1 or not labels:
        return []
    country, is_region = countries[0].replace("DE_TOT", "DE"), pl.col("area").is_null()
    latest = frame.filter(pl.col("year") == pl.col("year").filter(is_region).max())
    parts, whole = (float(latest.filter(rows)["value"].sum()) for rows in (is_region, ~is_region))
    if abs(parts - whole) > TOLERANCE * whole:
        table.note("its regions have no codes, and do not add up to the country: export the codes")
        return []
    geo, division = (
        known_area(country),
        "nuts3" if dataset.endswith(("3", "births", "deaths")) else "nuts2",
    )
    table.note(f"{listed(labels)} have no codes; they add up to {geo}, and are read as {division}")
    names = {label: re.sub(r" \([A-Z]{2}\)$", "", label) for label in labels}
    return [(label, f"{geo}-{name}", geo, name, division) for label, name in names.items()]


def declared(found: pl.DataFrame) -> pl.DataFrame:
    """With the larger regions that the file leaves out, so that each leads up to its country."""
    rows = found.drop("by_geo")
    for level in (2, 1):
        is_within = pl.col("series") == f"nuts{level + 1}"
        larger = rows.filter(is_within, pl.col("parent").str.contains("-")).select(
            area="parent",
            parent=pl.col("parent").str.head(-1 if level > 1 else 3),
            name=pl.lit(None, pl.String),
            series=pl.lit(f"nuts{level}"),
        )
        rows = pl.concat([rows, larger]).unique("area", keep="first", maintain_order=True)
    return rows
