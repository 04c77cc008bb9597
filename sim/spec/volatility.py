"""The keys of a structural index whose volatility differs a hundredfold between areas."""

from typing import Annotated

from pydantic import Field

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.section import Section, Share

Positive = Annotated[float, Field(gt=0)]

REFERENCE_SIZE = 1e7  # the spec's deviations are those of an area of so many people
SIZE_FLOOR = 3e5  # added to every area, or a town would be as volatile as a remote island


class BySize(Section):
    size_exponent: Share = 0.0

    def size_factor(self, population: Floats | float) -> Floats | float:
        """On a deviation: the smaller the area, the larger."""
        relative = (population + SIZE_FLOOR) / (REFERENCE_SIZE + SIZE_FLOOR)
        factor: Floats | float = relative**-self.size_exponent
        return factor


class OwnVolatility(BySize):
    """How an area's past scales the slow part, the swing and the noise."""

    typical_change: Positive  # in a year, in an area that has the spec's deviations
    level_share: Share = 0.0  # of a year's value, which counts as a change besides the real one
    memory: Share = 0.96  # the weight of a year against the next
    prior_years: Positive = 3  # the weight of what is usual for the area's size
    largest_change: Annotated[float, Field(ge=1)] = 3  # in deviations; a larger one counts as this
    persistence: Share = 1.0  # what a forecast year keeps of the departure from the usual


class Crises(BySize):
    """Future shocks, up or down, that fade as those of the past do."""

    chance: Share  # in a year
    size: Positive  # the deviation of the first year's shock
    spread: Share = 0.0  # of the log of that deviation
    aftermath: Share = 0.0  # the deviation of what follows recent shocks, as a share of their sum
