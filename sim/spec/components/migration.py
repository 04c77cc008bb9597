"""The keys of migration."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.arrays import OPEN_AGE
from cohortcast.sim.core.section import Years
from cohortcast.sim.spec.components.base import ComponentSpec, Conditions

# Flows per head are modelled as counts in a population of this size.
REFERENCE_POPULATION = 1e6


class MigrationSpec(ComponentSpec):
    component: ClassVar[str] = "migration"

    link: Literal["identity"] = "identity"
    age_model: str = "profile"
    data: Literal["residual", "net", "gross", "none"] = "residual"
    unisex: bool = False
    by_nationality: bool = False
    per_head: bool = False
    young_emigrants: bool = False  # per head, net losses fall with the share of young adults
    standard_if_noise: bool = False  # the ages of assumed migrants, where the past has none to give
    fewest_registered_years: Years = 7
    max_age: Annotated[int, Field(ge=50, le=OPEN_AGE)] = OPEN_AGE

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.by_nationality and (self.noise or self.unisex):
            raise ValueError("`by_nationality` cannot go with `noise` or `unisex`")
        return self

    def conditions(self) -> Conditions:
        registered = (self.data != "residual", "registered flows (data = net or gross)")
        return super().conditions() | {
            "by_nationality": registered,
            "fewest_registered_years": registered,
            "young_emigrants": (self.per_head, "per_head = true"),
        }
