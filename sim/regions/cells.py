"""The axis of cells: women by age, then men. Regional arrays are [..., region, cell]."""

from collections.abc import Sequence

import numpy as np

from cohortcast.sim.core.arrays import AGES, OPEN_AGE, SEXES, Floats

AGE = np.tile(AGES, len(SEXES))
SEX = np.repeat(np.arange(len(SEXES)), len(AGES))
NEWBORN, OLDEST = np.flatnonzero(AGE == 0), np.flatnonzero(AGE == OPEN_AGE)
TINY = 1e-12


def flat(values: Floats) -> Floats:
    """From the engine's [age, sex, ...] to [..., cell]. One row of sexes stands for both."""
    both = np.broadcast_to(values, (len(AGES), len(SEXES), *values.shape[2:]))
    cells = both.swapaxes(0, 1).reshape(len(AGE), *values.shape[2:])
    return np.ascontiguousarray(np.moveaxis(cells, 0, -1), np.float32)


def shares_of(persons: Floats, axis: int = -2) -> Floats:
    """Each region's part of the whole. Where nobody is, the parts are equal."""
    raised = persons + TINY
    shares: Floats = raised / raised.sum(axis=axis, keepdims=True)
    return shares


def a_year_older(persons: Floats) -> Floats:
    """By the age reached during the year. The newborn's cells are left empty."""
    older = np.empty_like(persons)
    older[..., 1:] = persons[..., :-1]
    older[..., OLDEST] += persons[..., OLDEST]
    older[..., NEWBORN] = 0
    return older


def ramps(knots: Sequence[int]) -> Floats:
    """[knot, cell]: what turns values at these ages into straight lines between them."""
    return np.array([np.interp(AGE, knots, row) for row in np.eye(len(knots))], np.float32)


# The stages of life at which a region's arrivals can stray from its others.
AGE_KNOTS = ramps([2, 12, 20, 26, 34, 46, 62, 80])


def bands(starts: Sequence[int]) -> Floats:
    """[band, cell]: 1 where the cell's age is in the band. The last band is open."""
    own = np.searchsorted(starts, AGE, side="right") - 1
    members: Floats = (own == np.arange(len(starts))[:, None]).astype(np.float32)
    return members
