"""The keys of the fertility transition, a part of the structural process."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.section import Section

Positive = Annotated[float, Field(gt=0)]


class TransitionSpec(Section):
    """A fall of the log of an index, from a high level to its long-run one."""

    pace: Annotated[float, Field(ge=0)]  # the usual fall in a year, at its fastest
    begins: tuple[Positive, Positive]  # levels of the index: no fall yet, and the full pace
    ends: tuple[Positive, Positive]  # multiples of the long-run level: the full pace, and no fall
    own_pace_sd: Annotated[float, Field(ge=0)]  # of the area's pace over the usual one
    own_pace_persistence: Annotated[float, Field(ge=0, le=0.999)]
    roughness: Positive  # the usual size of a second difference, for the area's volatility

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.begins[0] <= self.begins[1] or self.ends[0] <= self.ends[1]:
            raise ValueError("`begins` and `ends` must be falling pairs")
        return self
