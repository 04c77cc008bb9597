"""A share of boys that starts where the area's births by sex put it, and returns to normal."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.spec.components.fertility import NORMAL_SHARE_OF_BOYS, ObservedRatioSpec

YEARLY_STEP = 0.1  # of the level, over its spread across areas
RETURN_SPREAD = 0.5  # of the log of a trajectory's pace of return
NOTABLE = 0.005  # a share so far from normal is two boys per 100 girls


@dataclass(frozen=True)
class ReturningShare:
    excess: float  # over the normal share, in the last observed year
    std_error: float
    persistence: float
    years_since: int  # from the last observed year to the jump-off

    def simulate(self, streams: Streams, horizon: int) -> Floats:
        """[year, trajectory]"""
        error, pace = streams.normal("sex_ratio/parameters", 2)
        years = np.maximum(self.years_since + np.arange(horizon), 0)
        left = self.persistence ** np.outer(years, np.exp(RETURN_SPREAD * pace))
        shares: Floats = NORMAL_SHARE_OF_BOYS + (self.excess + self.std_error * error) * left
        return shares


def fit_returning_share(
    spec: ObservedRatioSpec, years: Ints, boys: Floats, births: Floats, past: Observations
) -> ReturningShare:
    excess, variance = _latest_excess(spec, years, boys / births - NORMAL_SHARE_OF_BOYS, births)
    past.note(
        "sex_ratio",
        f"The births by sex up to {years[-1]} put the sex ratio at {_per_100_girls(excess):.1f} "
        f"boys per 100 girls. It returns slowly to {_per_100_girls(0):.1f}.",
        routine=abs(excess) < NOTABLE,
    )
    return ReturningShare(excess, variance**0.5, spec.persistence, past.jump_off - int(years[-1]))


def _latest_excess(
    spec: ObservedRatioSpec, years: Ints, excesses: Floats, births: Floats
) -> tuple[float, float]:
    """The mean and variance of a wandering level, seen through binomial noise.

    One Kalman filter takes the area for a usual one, and another for one where sex is selected.
    The second counts only as far as the births bear it out, which those of a town seldom can.
    """
    variances = np.array([spec.usual_sd, spec.unusual_sd]) ** 2
    levels, steps = np.zeros(2), YEARLY_STEP**2 * variances
    evidence = np.log([1 - spec.unusual_chance, spec.unusual_chance])
    for passed, excess, count in zip(
        np.diff(years, prepend=years[0]), excesses, births, strict=True
    ):
        variances = variances + passed * steps
        misses, expected = excess - levels, variances + 0.25 / count
        evidence -= (misses**2 / expected + np.log(expected)) / 2
        levels += variances / expected * misses
        variances -= variances**2 / expected
    weights = np.exp(evidence - np.logaddexp(*evidence))
    level = weights @ levels
    return float(level), float(weights @ (variances + (levels - level) ** 2))


def _per_100_girls(excess: float) -> float:
    share = NORMAL_SHARE_OF_BOYS + excess
    return 100 * share / (1 - share)
