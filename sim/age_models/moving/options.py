"""The keys of the age model `moving`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from cohortcast.sim.age_models.total import ShapeOptions
from cohortcast.sim.core.section import Pair, Section, Share
from cohortcast.sim.spec.index import StructuralSpec

# A curve over the mothers' ages is the polynomial through its values at these.
KNOTS = (12, 15, 20, 27, 35, 43, 50, 55)
Curve = Annotated[tuple[float, ...], Field(min_length=len(KNOTS), max_length=len(KNOTS))]


class StandardSpec(Section):
    """The usual log of each age's share in the TFR, and how areas depart from it."""

    shape: Curve  # at a mean age of 30 and a TFR of 2
    per_year: Curve  # of the mean age
    per_log_total: Curve
    own_sd: Curve  # of an area's departure
    own_persistence: Share  # what is left of that departure after a year


class TimingSpec(StructuralSpec):
    """The process of the mothers' mean age, with what high fertility takes off it added back."""

    held_back: float  # years, in the long run
    held_between: Pair  # the TFRs at which nothing is held back, and all

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.held_between[0] >= self.held_between[1]:
            raise ValueError("`held_between` must be a rising pair")
        if self.transition:
            raise ValueError("`timing` takes no transition")
        return self


class Options(ShapeOptions):
    standard: StandardSpec | None = None
    timing: TimingSpec | None = None
