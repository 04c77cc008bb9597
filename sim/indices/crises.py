"""Crises to come: rare shocks with heavy tails."""

from statistics import NormalDist

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.state_space import SHOCK_PERSISTENCE
from cohortcast.sim.spec.volatility import Crises

UNSETTLED = 0.85  # the share of a crisis that is still to be settled a year later


def draw_crises(spec: Crises, population: float, streams: Streams, name: str, years: int) -> Floats:
    """What they add to the index [year, trajectory]."""
    onset, size, spread = streams.normal(f"{name}/crises", years, 3).swapaxes(0, 1)
    # Both tails start one, so that the path without chance has none.
    threshold = -NormalDist().inv_cdf(spec.chance / 2) if spec.chance else np.inf
    deviation = spec.size * spec.size_factor(population) * np.exp(spec.spread * spread)
    crises: Floats = np.where(np.abs(onset) > threshold, deviation * size, 0)
    for year in range(1, years):
        crises[year] += SHOCK_PERSISTENCE * crises[year - 1]
    return crises


def draw_aftermath(spec: Crises, shocks: Floats, streams: Streams, name: str, years: int) -> Floats:
    """What follows the past's `shocks` [year]: those who fled may return, or others join them."""
    unsettled = shocks @ UNSETTLED ** np.arange(len(shocks))[::-1]
    timing = (1 - UNSETTLED) * UNSETTLED ** np.arange(years)
    return np.outer(spec.aftermath * unsettled * timing, streams.normal(f"{name}/aftermath"))
