"""From the stored rows to the regions that are forecast, and to what is known of them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.regions.cells import AGE
from cohortcast.sim.regions.history import Evidence
from cohortcast.sim.regions.tables import tables_of
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import command

WIDEST_GAP = 0.1  # between the regions' sum and the country; beyond it they are not its parts
MERGER_TOLERANCE = 0.25
MOST_YEARS_LATE = 3


@dataclass(frozen=True)
class Rows:
    """What is loaded of one division."""

    regions: pl.DataFrame  # geo, name, parent, division, is_replaced, and see `known_in`
    counts: pl.DataFrame  # geo, year, measure, sex, age_from, age_to, value, source, remark
    breaks: pl.DataFrame  # year, and geo or NULL for all

    def keep_in(self, past: Observations) -> None:
        for field in fields(self):
            past.keep(f"region_{field.name}", getattr(self, field.name))

    @classmethod
    def kept_in(cls, past: Observations) -> "Rows":
        return cls(*(past.kept(f"region_{field.name}") for field in fields(cls)))

    def known_in(self, year: int) -> "Rows":
        """On 1 January of that year. Of later ones, it keeps which regions are current."""
        today = self.totals.filter(pl.col("year") == pl.col("year").max())["geo"].to_list()
        regions = self.regions.with_columns(is_current=pl.col("geo").is_in(today))
        is_known = pl.col("year") < year + (pl.col("measure") == "population").cast(int)
        breaks = self.breaks.filter(pl.col("year") <= year)
        return Rows(regions, self.counts.filter(is_known), breaks)

    @property
    def division(self) -> str:
        return str(self.regions["division"][0])

    @cached_property
    def totals(self) -> pl.DataFrame:
        """Each region's population: geo, year and persons."""
        stocks = self.counts.filter(pl.col("measure") == "population")
        persons = pl.col("value").cast(pl.Float64).sum()
        return stocks.group_by("geo", "year").agg(persons=persons).sort("geo", "year")


def country_stocks(population: pl.DataFrame, years: range) -> Floats:
    """[year, cell]. A year without a stock lies on the line between its neighbours."""
    known, at = np.unique(population["year"].to_numpy(), return_inverse=True)
    cells = population["age"].to_numpy() + len(AGES) * (population["sex"] == SEXES[1]).to_numpy()
    stocks = np.zeros((len(known), len(AGE)))
    stocks[at, cells] = population["persons"].to_numpy()
    return np.column_stack([np.interp(years, known, own) for own in stocks.T]).astype(np.float32)


def choose_regions(rows: Rows, population: pl.DataFrame, country: str) -> tuple[int, list[str]]:
    """The last year in which the regions make up the country, and those that stand in it."""
    totals = rows.totals
    if totals.is_empty():
        raise UserError(
            f"No {rows.division} of {country} has a population up to the jump-off. Load their "
            f"stocks by sex and age with {command('refresh')}, or choose a later jump-off."
        )
    listed = rows.regions.filter(~pl.col("is_replaced"))
    # Files may hold former regions beside today's, which are carried back over the same ground.
    choices = [totals.join(own, "geo", "semi") for own in (listed, listed.filter("is_current"))]
    years = sorted(set(totals["year"]), reverse=True)
    for year in years:
        whole = country_stocks(population, range(year, year + 1)).sum()
        gaps = [abs(own.filter(year=year)["persons"].sum() / whole - 1) for own in choices]
        is_carried_back = len(choices[1].filter(year=year)) == listed["is_current"].sum()
        best = int(gaps[1] < gaps[0] and is_carried_back)
        if gaps[best] <= WIDEST_GAP:
            own = choices[best].filter(pl.col("year") <= year)
            return year, _standing(own.sort("geo", "year"), year, whole)
    latest = choices[0].filter(year=years[0])["persons"]
    whole = country_stocks(population, range(years[0], years[0] + 1)).sum()
    raise UserError(
        f"The division {rows.division} does not make up {country}: in {years[0]}, its "
        f"{len(latest)} areas have {latest.sum():,.0f} people, and the country {whole:,.0f}. "
        "Load the missing areas, or one for the rest of the country. If some areas lie within "
        "others, give each level its own division in a table of geo, parent, name and division."
    )


def _standing(totals: pl.DataFrame, year: int, country: float) -> list[str]:
    """Those with a stock of that year, and those whose stock is only late.

    A series has ended for good if another region took its place or its people, or if the others
    make up the country without it.
    """
    changes = totals.with_columns(jump=pl.col("persons").diff().over("geo"))
    shortfall = country - float(totals.filter(year=year)["persons"].sum())

    def is_late(last: int, persons: float) -> bool:
        later = changes.filter(pl.col("year") > last)
        jumps = later.filter(pl.col("year") == pl.col("year").min())["jump"]
        has_heir = jumps.has_nulls() or ((jumps - persons).abs() < MERGER_TOLERANCE * persons).any()
        return year - last <= MOST_YEARS_LATE and not has_heir and abs(shortfall) > persons / 2

    ends = totals.group_by("geo", maintain_order=True).last().select("geo", "year", "persons")
    return [
        geo for geo, last, persons in ends.iter_rows() if last == year or is_late(last, persons)
    ]


def gather(
    rows: Rows, population: pl.DataFrame, geos: Sequence[str], last: int, window: int
) -> Evidence:
    """The `window` years up to `last`, from the first stock by age among them."""
    year = pl.col("year")
    last_stocks = rows.totals.filter(year <= last, pl.col("geo").is_in(geos)).group_by("geo").last()
    counts = rows.counts.filter(
        year.is_between(min(last - window, *last_stocks["year"]), last)
        & ((year < last) | (pl.col("measure") == "population"))
    )
    stocks = tables_of(counts, "population", geos)
    first = min((table.year for table in stocks if table.has_ages), default=stocks[0].year)
    years = range(min(first, *last_stocks["year"]), last + 1)
    counts = counts.filter(year >= years[0])
    return Evidence(
        geos,
        years,
        country_stocks(population, years),
        [table for table in stocks if table.year in years],
        tables_of(counts, "births", geos),
        tables_of(counts, "deaths", geos),
        tables_of(counts, "moves", geos),
        [
            (when, None if geo is None else geos.index(geo))
            for when, geo in rows.breaks.select("year", "geo").iter_rows()
            if geo is None or geo in geos
        ],
    )
