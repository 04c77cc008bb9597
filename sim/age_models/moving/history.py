"""Each year's TFR and mean age of mothers, with the errors that come from counting few births."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.moving.options import TimingSpec
from cohortcast.sim.core.arrays import Floats, Ints

# An age with far more women than this counts as any other does, which gives the ordinary TFR.
# One with far fewer counts by its women, so that the one mother among two is not a rate of 0.5.
ENOUGH_WOMEN = 100
NEARBY_YEARS = 5  # the bandwidth of the rates that a year's births are set against


@dataclass(frozen=True)
class History:
    """All are [year]. A variance is infinite where a year has nothing to measure."""

    totals: Floats
    relative_variances: Floats  # of the totals, over their squares
    one_birth: Floats  # what it adds to the total
    mean_ages: Floats
    mean_age_variances: Floats

    @classmethod
    def of(cls, ages: Ints, years: Ints, rates: Floats, women: Floats) -> "History":
        """`rates` and `women` are [age, year]."""
        births, middles = rates * women, ages + 0.5
        nearness = np.exp(-0.5 * (np.subtract.outer(years, years) / NEARBY_YEARS) ** 2) + 1e-6
        nearby = births @ nearness / np.maximum(women @ nearness, 1e-30)
        level, weights = nearby.sum(axis=0), 1 / (women + ENOUGH_WOMEN)
        seen, expected = weights * births, weights * women * nearby
        seen_sum, expected_sum = seen.sum(axis=0), np.maximum(expected.sum(axis=0), 1e-30)
        variances = weights * expected / expected_sum**2  # of each age's part in seen over expected

        from_centre = middles[:, None] - middles @ expected / expected_sum
        later = (from_centre * seen).sum(axis=0) / np.maximum(seen_sum, 1e-30)
        relative = variances.sum(axis=0)
        return cls(
            totals=level * seen_sum / expected_sum,
            relative_variances=np.where(expected.any(axis=0), relative, np.inf),
            one_birth=level * np.where(expected.any(axis=0), relative, 1),
            mean_ages=middles @ nearby / level + later,
            mean_age_variances=np.where(seen_sum, (from_centre**2 * variances).sum(axis=0), np.inf),
        )


def held_back(totals: Floats, spec: TimingSpec, start: float | None = None) -> Floats:
    """The years by which the fertility of the years before lowers the mean age, [year, ...].

    Postponement sets in once the TFR is low, and then takes decades. Without a `start`, the first
    of the annual `totals` has always held.
    """
    low, high = spec.held_between
    targets = spec.held_back * ((totals - low) / (high - low)).clip(0, 1)
    held = np.empty_like(targets)
    held[0] = targets[0] if start is None else start
    for year in range(1, len(held)):
        held[year] = targets[year - 1] + spec.slow_persistence * (
            held[year - 1] - targets[year - 1]
        )
    return held
