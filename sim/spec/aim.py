"""The keys of a published forecast that a component's total is to meet."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.section import Section


class Aim(Section):
    index: str  # the random walk that is steered
    year: int
    median: float
    above_zero: Annotated[float, Field(gt=0, lt=1)] | None = None  # the chance, which sets sigma

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.above_zero is not None and (self.above_zero - 0.5) * self.median <= 0:
            raise ValueError("`above_zero` is over 0.5 for a positive median, and else under it")
        return self
