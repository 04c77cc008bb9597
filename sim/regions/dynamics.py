"""One year in the regions' shares of each of the country's cells.

Shares are never negative and sum to 1, so the regions add up to whatever the country does.
"""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import NEWBORN, OLDEST, TINY


@dataclass(frozen=True)
class Rates:
    """The country's schedules, each [..., cell]."""

    fertility: Floats  # by age on 1 January
    risks: Floats  # of dying in the year, by the age reached


def over_regions(values: Floats) -> Floats:
    """Sums [..., 1, cell]. BLAS takes them several times as fast as `sum`."""
    return np.ones((1, values.shape[-2]), values.dtype) @ values


def persons_in(shares: Floats, country: Floats) -> Floats:
    """[..., region], from the country's persons [..., cell]."""
    persons: Floats = (shares @ country[..., None])[..., 0]
    return persons


def aged(shares: Floats, country: Floats, births: Floats) -> Floats:
    """By the age reached, from those of 1 January and the shares of `births` [..., region]."""
    older = np.empty_like(shares)
    older[..., 1:] = shares[..., :-1]
    staying, joining = country[..., None, OLDEST], country[..., None, OLDEST - 1]
    older[..., OLDEST] += (shares[..., OLDEST] - older[..., OLDEST]) * (
        staying / (staying + joining + TINY)
    )
    older[..., NEWBORN] = births[..., None]
    return older


def remove_dead(shares: Floats, factors: Floats, risks: Floats) -> Floats:
    """Leaves the shares of the survivors, and returns the dead as parts of the country's cells."""
    dead = shares * factors
    dead *= np.minimum(risks, 0.99)[..., None, :] / (over_regions(dead) + TINY)
    np.minimum(dead, shares, out=dead)
    shares -= dead
    shares *= 1 / over_regions(shares)
    return dead


def move(shares: Floats, leaving: Floats, attraction: Floats) -> Floats:
    """Leavers go into a pool, which `attraction` shares out. Returns the change in `shares`."""
    leavers = shares * leaving
    change = attraction * (over_regions(leavers) / over_regions(attraction))
    change -= leavers
    shares += change
    return change
