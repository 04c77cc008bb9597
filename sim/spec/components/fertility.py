"""The keys of fertility and of the sex ratio."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.section import Age, Section, Share, Window
from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.sim.spec.index import IndexSpec

NORMAL_SHARE_OF_BOYS = 0.5134  # 105.5 boys per 100 girls

Fraction = Annotated[float, Field(gt=0, lt=1)]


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


class ObservedRatioSpec(Section):
    """How far areas' shares of boys lie from the normal one, and for how long."""

    usual_sd: Fraction
    unusual_sd: Fraction  # where sex is selected
    unusual_chance: Fraction
    persistence: Share  # what is left of a departure after a year


class SexRatioSpec(Window):
    """The share of boys among births: by `index`, else as given, else by `observed`."""

    share_of_boys: Fraction | None = None
    index: IndexSpec | None = None
    observed: ObservedRatioSpec | None = None

    @property
    def fixed_share(self) -> float:
        return self.share_of_boys or NORMAL_SHARE_OF_BOYS
