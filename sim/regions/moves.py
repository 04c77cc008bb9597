"""Gross flows through a pool that give the net gains and losses seen in the regions' cohorts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import AGE, SEX, TINY
from cohortcast.sim.regions.history import Evidence
from cohortcast.sim.regions.settings import Settings

# The usual shape of moving by age, about 1 on average: with parents, for study and work, then less.
MOBILITY = np.interp(
    AGE,
    [0, 1, 6, 15, 18, 20, 24, 30, 40, 50, 65, 110],
    [0.8, 1.4, 0.7, 0.5, 1.5, 3.5, 3.5, 2.0, 0.8, 0.45, 0.3, 0.3],
).astype(np.float32)
REFERENCE_SIZE, TURNOVER_BY_SIZE = 400_000, -0.2
MOST_LEAVING = 0.7
# A year is a step, not migration, if it lies this far from the region's median, and also so many
# of its usual deviations.
LEAST_STEP, DEVIATIONS_OF_A_STEP = 0.02, 8


def _neighbours() -> Floats:
    """[cell, cell]. Moves change from one age to the next around 19, and slowly elsewhere."""
    stretched = np.interp(AGE, [0, 16, 23, 35, 110], [0, 7, 15, 21, 40])
    closeness = np.exp(-0.5 * (stretched - stretched[:, None]) ** 2)
    weights: Floats = (closeness * np.where(SEX[:, None] == SEX, 1, 0.5)).astype(np.float32)
    return weights


NEIGHBOURS = _neighbours()


@dataclass(frozen=True)
class Moves:
    """All are [region, cell]."""

    leaving: Floats  # the share that leaves in a year
    lasting: Floats  # the region's claim on the pool, at a size of 1
    recent: Floats

    def attraction(self, recency: float) -> Floats:
        return self.lasting + np.float32(recency) * (self.recent - self.lasting)


def usual_turnover(sizes: Floats, settings: Settings) -> Floats:
    """[region, cell]. More moves cross the border of a small region."""
    level = settings.turnover * (np.maximum(sizes, 20_000) / REFERENCE_SIZE) ** TURNOVER_BY_SIZE
    rates: Floats = level[:, None] * MOBILITY
    return rates


def readable_years(
    evidence: Evidence, net_rates: Floats
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """[year, region]: where a change is migration, and where it is a step that nobody declared."""
    counted = evidence.is_counted
    since = np.logical_or.accumulate(counted)[:-1]
    until = np.logical_or.accumulate(counted[::-1])[::-1][1:]
    readable = since & until
    for year, region in evidence.breaks:
        if year in evidence.years[1:]:
            at = evidence.years.index(year)
            # From one census to the next, the stocks are on the same footing.
            is_step = counted[at - 1] if region is None else np.arange(counted.shape[1]) == region
            readable[at - 1] &= ~is_step
    if not readable.size:
        return readable, readable
    hidden = np.where(readable | ~readable.any(axis=0), 0, np.nan)
    deviations = (net_rates - np.nanmedian(net_rates + hidden, axis=0)) * readable
    usual = np.nanmedian(abs(deviations) + hidden, axis=0)
    is_unusual = abs(deviations) > DEVIATIONS_OF_A_STEP * usual
    steps = is_unusual & (abs(deviations) > LEAST_STEP)
    # What one region gained by a new border, a larger one may have lost.
    direction = np.sign((deviations * steps).sum(axis=1, keepdims=True))
    steps |= is_unusual & (-direction * deviations > LEAST_STEP / 4)
    return readable & ~steps, steps


def fit_moves(
    before: Floats,
    after: Floats,
    country: Floats,
    sizes: Floats,
    readable: NDArray[np.bool_],
    turnover: Floats,
    settings: Settings,
) -> Moves:
    """From the shares [year, region, cell] before and after each year's moves.

    `country` is [year, cell] after them, and `sizes` [year, region] are shares of its total.
    """
    pull = sizes**settings.size_elasticity

    def pattern(half_life: float) -> tuple[Floats, Floats, Floats]:
        """The net rate, the mean share, and that per unit of pull."""
        decay = 0.5 ** (np.arange(len(before))[::-1] / half_life)
        weights = (decay[:, None] * (readable + 1e-6)).astype(np.float32)
        exposed = np.einsum("yr,yrc,yc->rc", weights, before, country) + TINY
        gained = np.einsum("yr,yrc,yc->rc", weights * readable, after - before, country)
        nearby = (gained @ NEIGHBOURS) / (exposed @ NEIGHBOURS + 1)
        movers = exposed * turnover
        rates = nearby + (gained / exposed - nearby) * movers / (
            movers + settings.movers_for_own_ages
        )
        share = exposed / (weights.T @ country + TINY)
        mean_pull = (weights * pull).sum(axis=0) / weights.sum(axis=0)
        return rates, share, share / mean_pull[:, None]

    rates, _, claim = pattern(settings.long_half_life)
    overall = (rates * before[-1]) @ country[-1] / ((turnover * before[-1]) @ country[-1] + TINY)
    rates -= (1 - settings.lasting_share) * overall[:, None] * turnover
    # Arrivals rise by the factor by which departures fall, so both stay positive.
    leaving = np.minimum(np.hypot(turnover, rates / 2) - rates / 2, MOST_LEAVING)
    least = 0.05 * turnover
    recent_rates, _, recent_claim = pattern(settings.recent_half_life)
    return Moves(
        leaving,
        np.maximum(leaving + rates, least) * claim + TINY,
        np.maximum(leaving + recent_rates, least) * recent_claim + TINY,
    )
