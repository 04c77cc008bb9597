"""One line on what a table holds: its measures, areas, years and latest totals."""

import re

import polars as pl

from cohortcast.warehouse.reading.base import Reading, UnusableError, listed
from cohortcast.warehouse.reading.totals import latest_total
from cohortcast.warehouse.wording import counted

# The series of all publishers that count persons or events.
COUNTED = r".*population.*|deaths|births|exposures?|.*migra(nts|tion)|arrivals|departures|employed"
MOST_AREAS = 4


class Summary:
    """Takes a table's rows batch by batch, and keeps those of each area's latest year."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._tallies: list[pl.DataFrame] = []
        self._latest: list[pl.DataFrame] = []

    def add(self, batch: pl.DataFrame) -> None:
        batch = batch if "year" in batch.columns else batch.with_columns(year=None)
        self._tallies.append(batch.group_by("area", "series", "year").len())
        year = pl.col("year")
        self._latest.append(batch.filter(year == year.max().over("area", "series")))

    def __str__(self) -> str:
        if not self._tallies:
            raise UnusableError("it holds no values")
        tally = pl.concat(self._tallies)
        areas = set(map(_area, tally["area"].unique()))
        where = listed(areas) if len(areas) <= MOST_AREAS else f"{len(areas)} areas"
        first, *later = tally["year"].unique().sort().to_list()
        years = f"{first}-{later[-1]}" if later else str(first or "")
        series = tally["series"].unique().sort().to_list()
        totals = (self._total(name, is_one_area=len(areas) == 1) for name in series)
        values = counted(int(tally["len"].sum()), "value" if first else "row")
        parts = [f"{self._reading.source}: {listed(series)}", where, years, values, *totals]
        return "; ".join(filter(None, parts))

    def _total(self, series: str, is_one_area: bool) -> str | None:
        """Of the largest area."""
        measure = self._reading.measure or series
        if not re.fullmatch(COUNTED, measure):
            return None
        rows = pl.concat(self._latest).filter(series=series)
        for column in {"projection", "day"} & set(rows.columns):
            rows = rows.filter(pl.col(column).eq_missing(pl.col(column).max()))
        rows = rows.filter(pl.col("year") == pl.col("year").max())
        area = rows.group_by("area").agg(pl.col("value").sum()).sort("value", "area")["area"][-1]
        total, sex = latest_total(rows.filter(area=area))
        year, day = rows["year"][0], rows["day"][0] if "day" in rows.columns else None
        when = f"in {year}"
        if measure in ("population", "population_1_january"):
            when = "in mid-{}" if day == "06-30" else "on 1 January {}"
            measure, when = "population", when.format(year + (day == "12-31"))
        elif measure in ("population_midyear", "population_1_july"):
            measure, when = "population", f"in mid-{year}"
        whose = "" if is_one_area else f" of {_area(area)}"
        return f"{sex} {measure}{whose} {when}: {total * self._reading.unit:,.0f}".strip()


def _area(code: str) -> str:
    return "DEU" if code in ("DE", "DE_TOT") else code
