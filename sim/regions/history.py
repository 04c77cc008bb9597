"""The regions' past by single year and age, filled in from whatever stocks were published."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import AGE, TINY, shares_of
from cohortcast.sim.regions.tables import Table

RAKING_ROUNDS = 2


@dataclass(frozen=True)
class Evidence:
    """What is known of the regions, from their first stock to their last."""

    geos: Sequence[str]
    years: range
    country: Floats  # [year, cell], persons on 1 January
    stocks: Sequence[Table]
    births: Sequence[Table] = ()
    deaths: Sequence[Table] = ()
    moves: Sequence[Table] = ()
    breaks: Sequence[tuple[int, int | None]] = ()  # the year, and the region or all of them

    @cached_property
    def is_counted(self) -> NDArray[np.bool_]:
        """[year, region]: whether it has a stock."""
        counted = np.zeros((len(self.years), len(self.geos)), bool)
        for table in self.stocks:
            counted[self.years.index(table.year), table.regions] = True
        return counted

    @property
    def is_complete(self) -> bool:
        return bool(self.is_counted.all()) and all(one.is_by_single_age for one in self.stocks)

    def raked(self, shares: Floats, at: int) -> Floats:
        """The nearest shares that agree with the stocks of that year, and with the country."""
        tables = [table for table in self.stocks if table.year == self.years[at]]
        for _ in range(RAKING_ROUNDS * bool(tables)):
            persons = shares * (self.country[at] + 1e-3)
            for table in tables:
                persons[table.regions] = table.matched(persons[table.regions])
            shares = shares_of(persons + 1e-6 * shares)
        return shares


def interpolated(evidence: Evidence) -> Floats:
    """Shares [year, region, cell] that run smoothly over age, and straight from stock to stock."""
    counted = evidence.is_counted
    sizes = np.zeros(len(evidence.geos), np.float32)
    for table in evidence.stocks:
        sizes[table.regions] = table.values.sum(axis=1)
    even = shares_of(np.repeat(sizes[:, None], len(AGE), axis=1))
    shares = np.array([evidence.raked(even, at) for at in range(len(counted))])
    for region in np.flatnonzero(~counted.all(axis=0)):
        known = np.flatnonzero(counted[:, region])
        weights = [np.interp(range(len(counted)), known, row) for row in np.eye(len(known))]
        shares[:, region] = np.transpose(weights) @ shares[known, region]
    return shares_of(shares)


def followed(evidence: Evidence, first: Floats, advance: Callable[[Floats, int], Floats]) -> Floats:
    """Shares that follow cohorts: `advance` gives each next year, and each stock corrects it.

    This finds large and small cohorts inside an age group. A correction is spread back along the
    cohort to the stock before.
    """
    shares, last_stock = [first], 0
    for at in range(1, len(evidence.years)):
        expected = advance(shares[-1], at - 1)
        shares.append(evidence.raked(expected, at))
        if not evidence.is_counted[at].any():
            continue
        gap, ratios = at - last_stock, shares[at] / (expected + TINY)
        for back in range(1, gap):
            later = np.arange(len(AGE)) + np.minimum(back, AGE.max() - AGE)
            shares[at - back] = shares_of(shares[at - back] * ratios[:, later] ** (1 - back / gap))
        last_stock = at
    return np.array(shares)
