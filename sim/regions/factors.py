"""A region's births, deaths or moves, as factors by age on a standard schedule."""

from collections.abc import Sequence

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import TINY
from cohortcast.sim.regions.tables import Table


def counted_events(tables: Sequence[Table], years: range, expected: Floats) -> Floats:
    """[year, region, cell], like `expected`, which gives them their ages. NaN where unknown."""
    events = np.full_like(expected, np.nan)
    for table in tables:
        if table.year in years:
            at = years.index(table.year), table.regions
            matched = table.matched(expected[at])
            # The standard's level may be far off, so ages left out follow those that are given.
            covered = 1 - table.uncovered
            level = (matched @ covered) / (expected[at] @ covered + TINY)
            events[at] = matched * covered + expected[at] * table.uncovered * level[:, None]
    return events


def at_common_level(expected: Floats, events: Floats) -> Floats:
    """Scaled in each year and cell to the events of all the regions that have them."""
    wanted = np.nansum(events, axis=1, keepdims=True)
    present = np.where(np.isnan(events), 0, expected).sum(axis=1, keepdims=True)
    scaled: Floats = expected * wanted / (present + TINY)
    return scaled


def shrunk_factors(
    events: Floats, expected: Floats, knots: Floats, half_life: float, prior: float
) -> tuple[Floats, Floats]:
    """Factors [region, cell], and the standard errors of their logarithms [region].

    Adding `prior` events to both sides draws a region's level towards 1, and each age towards that
    level: the more, the fewer events it has. `knots` is [knot, cell].
    """
    is_known = ~np.isnan(events[..., 0])
    later_years = np.cumsum(is_known[::-1], axis=0)[::-1] - 1
    weights = np.where(is_known, 0.5 ** (later_years / half_life), 0)[..., None]
    seen = (weights * (np.nan_to_num(events) @ knots.T)).sum(axis=0)
    usual = (weights * (expected @ knots.T)).sum(axis=0)
    count = usual.sum(axis=1) + prior
    level = ((seen.sum(axis=1) + prior) / count)[:, None]
    even = usual * seen.sum(axis=1, keepdims=True) / (usual.sum(axis=1, keepdims=True) + TINY)
    factors = level * (seen + prior) / (even + prior)
    return (factors @ knots).astype(np.float32), (count**-0.5).astype(np.float32)
