"""The keys of fertility and of the sex ratio."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.section import Age, Window
from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.sim.spec.index import IndexSpec


class FertilitySpec(ComponentSpec):
    component: ClassVar[str] = "fertility"

    ages: tuple[Age, Age] = (15, 49)
    end_volatility: Annotated[float, Field(gt=0)] | None = None
    by_child_sex: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 12 <= self.ages[0] < self.ages[1] <= 55:
            raise ValueError("`ages` must be a rising pair from 12 to 55")
        return self


class SexRatioSpec(Window):
    """The share of boys among births: fixed, or an index where births by sex are loaded."""

    share_of_boys: Annotated[float, Field(gt=0, lt=1)] = 0.5134  # 105.5 boys per 100 girls
    index: IndexSpec | None = None
