"""The keys of mortality."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.arrays import OPEN_AGE
from cohortcast.sim.core.section import Age
from cohortcast.sim.spec.components.base import ComponentSpec


class MortalitySpec(ComponentSpec):
    component: ClassVar[str] = "mortality"

    link: Literal["log", "logit"] = "log"
    rates: Literal["period", "cohort"] = "period"
    unisex: bool = False
    pool: tuple[str, ...] = ()
    repair: Literal["none", "linear"] = "none"
    max_age: Annotated[int, Field(ge=80, le=OPEN_AGE)] = OPEN_AGE
    kannisto_ages: tuple[Age, Age] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rates == "cohort" and (self.link != "logit" or self.repair != "none"):
            raise ValueError("cohort rates need the link logit and no repair")
        if self.rates == "cohort" and self.bounds[1] > 1:
            raise ValueError("cohort rates are chances of dying, so their `bounds` end at 1")
        if self.link == "logit" and self.bounds[0] < 0:
            raise ValueError("death rates cannot have `bounds` below 0")
        if len(set(self.pool)) < len(self.pool):
            raise ValueError("the `pool` names an area twice")
        first, last = self.kannisto_ages or (65, self.max_age)
        if not 65 <= first <= last - 2 <= self.max_age - 2:
            raise ValueError("`kannisto_ages` must span three or more ages from 65 to `max_age`")
        return self
