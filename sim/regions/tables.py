"""Published counts in any age groups, and single ages that agree with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import OPEN_AGE, SEXES, Floats, Ints
from cohortcast.sim.regions.cells import AGE, SEX, TINY

# How alike two cells' corrections are expected to be. It makes them run smoothly over age,
# and the constant leaves their level free.
_LIKENESS = np.exp(-abs(AGE - AGE[:, None]) / 30) * np.where(SEX[:, None] == SEX, 1, 0.8) + 100
OPEN_FROM = 99  # a table's last age from here on stands for all above it


@dataclass(frozen=True)
class Table:
    """One measure in one year, for the regions that publish it in the same groups."""

    year: int
    regions: Ints
    groups: Floats  # [group, cell], 1 for its members
    values: Floats  # [region, group]

    @property
    def has_ages(self) -> bool:
        return len(self.groups) > len(SEXES)

    @cached_property
    def is_by_single_age(self) -> bool:
        return bool((self.groups[:, AGE < 85].sum(axis=1) <= 1).all())

    @cached_property
    def uncovered(self) -> Floats:
        """[cell], 1 where no group has it."""
        cells: Floats = 1 - self.groups.max(axis=0)
        return cells

    def matched(self, guess: Floats) -> Floats:
        """`guess` [own region, cell], bent smoothly over age until it has these values."""
        guess = guess + TINY
        if not self.is_by_single_age:
            weights = self.groups * guess.sum(axis=0)
            means = weights / weights.sum(axis=1, keepdims=True)
            spread = np.linalg.lstsq(means @ _LIKENESS @ means.T, means @ _LIKENESS)[0]
            gaps = np.log((self.values + 0.5) / (guess @ self.groups.T + 0.5))
            guess = guess * np.exp(gaps @ spread.astype(np.float32))
        ratios = self.values / (guess @ self.groups.T)
        matched: Floats = guess * (ratios @ self.groups + self.uncovered)
        return matched


def tables_of(rows: pl.DataFrame, measure: str, geos: Sequence[str]) -> list[Table]:
    """In order of year, from rows of geo, year, measure, sex, age_from, age_to and value."""
    numbers = {geo: number for number, geo in enumerate(geos)}
    layout = ["sex", "age_from", "age_to"]
    schedules = (
        rows.filter(pl.col("measure") == measure, pl.col("geo").is_in(geos))
        .with_columns(pl.col("age_to").fill_null(OPEN_AGE))
        .sort("year", "geo", *layout)
        .group_by("year", "geo", maintain_order=True)
        .agg(*layout, "value", key=pl.concat_str(layout, separator=" ").str.join(","))
    )
    tables = []
    for (year, _), alike in schedules.group_by("year", "key", maintain_order=True):
        sexes, first, last = (alike[name][0].to_numpy()[:, None] for name in layout)
        last = np.where((last == last.max()) & (last >= OPEN_FROM), np.inf, last)
        groups = (first <= AGE) & (last >= AGE)
        groups &= (sexes == "all") | (sexes == np.array(SEXES)[SEX])
        values = np.array(alike["value"].to_list(), np.float32)
        regions = np.array([numbers[geo] for geo in alike["geo"]])
        is_used = groups.any(axis=1)
        tables.append(Table(year, regions, groups[is_used].astype(np.float32), values[:, is_used]))
    return tables
