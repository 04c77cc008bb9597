"""The keys that the age model `gapc` adds to mortality."""

from typing import Annotated, Literal

from pydantic import Field

from cohortcast.sim.core.section import Age, Section
from cohortcast.sim.spec.index import IndexSpec

CLOSING_RATE = 0.74  # as in the model life tables of `default`, at all of their levels


class Options(Section):
    ages: tuple[Age, Age] = (55, 89)
    clip_cohorts: Annotated[int, Field(ge=0, le=20)] = 0
    age_effect: bool = True
    # How the period indices act by age: through a fitted pattern, or as a polynomial.
    period_effect: Literal["free", "constant", "linear", "quadratic"] = "free"
    cohort_effect: IndexSpec | None = None  # its process
    cohort_trend: bool = True  # whether the data may put a line through the cohort effects
    closing_rate: Annotated[float, Field(gt=0, lt=1)] = CLOSING_RATE  # in the open age
