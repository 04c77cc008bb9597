"""Wars, disasters and pandemics in the births, which hindsight tells better than a filter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.age_models.moving.history import History
from cohortcast.sim.core.arrays import Floats

LONGEST, LONGEST_UNDER_WAY = 6, 3  # years
ABRUPT = 3  # in standard deviations of the area's annual changes
# The least that those count as, for the log of the TFR and for the mean age, in a smooth series.
CALMEST_TOTAL, CALMEST_AGE = 0.012, 0.04

Mask = NDArray[np.bool]  # [year]


class Episodes(NamedTuple):
    over: Mask  # between an abrupt move and an abrupt return, in the level or in the mean age
    under_way: Mask  # since a recent abrupt move in both

    @classmethod
    def of(cls, history: History) -> "Episodes":
        logs = np.log(history.totals + history.one_birth / 2)
        level = cls._in(_jumps(logs, history.relative_variances, CALMEST_TOTAL))
        age = cls._in(_jumps(history.mean_ages, history.mean_age_variances, CALMEST_AGE))
        return cls(level.over | age.over, level.under_way & age.under_way)

    @classmethod
    def _in(cls, jumps: Floats) -> "Episodes":
        over, under_way = np.zeros((2, len(jumps)), bool)
        start = None
        for at in np.flatnonzero(jumps):
            if start is None or at - start > LONGEST:
                start = at
            elif jumps[at] * jumps[start] < 0:
                over[start:at], start = True, None
        if start is not None and len(jumps) - start <= LONGEST_UNDER_WAY:
            under_way[start:] = True
        return cls(over, under_way)


def _jumps(values: Floats, sampling: Floats, calmest: float) -> Floats:
    """Each year's change beyond those around it, where that is abrupt, and else 0."""
    if len(changes := np.diff(values)) < 2:
        return np.zeros_like(values)
    around = (changes[max(at - LONGEST, 0) : at + LONGEST + 1] for at in range(len(changes)))
    surprises = changes - [np.median(near) for near in around]
    usual = max(1.4826 * np.median(np.abs(surprises)), calmest)
    is_abrupt = surprises**2 > ABRUPT**2 * np.maximum(usual**2, sampling[1:] + sampling[:-1])
    return np.append(0, surprises * is_abrupt)
