"""A whole model spec. docs/reference/specs.md describes its keys for users."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from cohortcast.sim.age_models.registry import age_model_of, options_of
from cohortcast.sim.core.section import Pair, Section, Share
from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.sim.spec.components.fertility import FertilitySpec, SexRatioSpec
from cohortcast.sim.spec.components.migration import MigrationSpec
from cohortcast.sim.spec.components.mortality import MortalitySpec
from cohortcast.sim.spec.economy import EconomySpec


class MortalityKeys(MortalitySpec, *options_of("mortality")):  # type: ignore[misc]
    """The component's own keys, and those of all its age models."""


class FertilityKeys(FertilitySpec, *options_of("fertility")):  # type: ignore[misc]
    """As for mortality."""


class MigrationKeys(MigrationSpec, *options_of("migration")):  # type: ignore[misc]
    """As for mortality."""


def _suits_its_age_model(spec: ComponentSpec) -> ComponentSpec:
    model = age_model_of(spec)
    if isinstance(spec, MortalitySpec) and model.takes_pool != bool(spec.pool):
        raise ValueError(
            f"the age model {model.name} {'takes no' if spec.pool else 'needs a'} `pool` of areas"
        )
    if objection := model.objection():
        raise ValueError(objection)
    return spec


class ShocksSpec(Section):
    correlation: Literal["independent", "mortality", "within_components", "estimated"] = (
        "independent"
    )
    pin: dict[str, dict[str, Annotated[float, Field(gt=-1, lt=1)]]] = Field(default={})
    area_correlation: Share = 0.0


class TestedSpec(Section):
    """The areas that a model was tested on; by default, the nine countries of the league table."""

    population: Pair = (4e6, 4e8)
    tfr: Pair = (1.1, 2.2)
    life_expectancy: Pair = (70.0, 86.0)
    net_migration: Pair = (-0.005, 0.016)  # a year, per head


class Spec(Section):
    description: str = ""
    areas: tuple[str, ...] = ()  # the only ones that the spec suits; empty for any
    only: Literal["mortality"] | None = None
    sex: Literal["female", "male"] | None = None  # the one that such a run is for
    bookkeeping: Literal["leslie", "cohort"] = "leslie"
    parameter_uncertainty: bool = False
    later_observations: bool = True
    chance_below: Annotated[float, Field(ge=0)] = 0  # inhabitants
    tested: TestedSpec = TestedSpec()
    rate_sample: Annotated[int, Field(ge=1, le=10_000)] = 1000
    mortality: Annotated[MortalityKeys, AfterValidator(_suits_its_age_model)]
    # Below the `ages` of the age model gapc.
    young_mortality: Annotated[MortalityKeys, AfterValidator(_suits_its_age_model)] | None = None
    fertility: Annotated[FertilityKeys, AfterValidator(_suits_its_age_model)]
    migration: Annotated[MigrationKeys, AfterValidator(_suits_its_age_model)]
    sex_ratio: SexRatioSpec = SexRatioSpec()
    economy: EconomySpec
    shocks: ShocksSpec = ShocksSpec()

    @field_validator("sex")
    @classmethod
    def _needs_mortality_alone(cls, sex: str | None, info: ValidationInfo) -> str | None:
        if sex and not info.data.get("only"):
            raise ValueError("a population has both sexes, so this needs a run of mortality alone")
        return sex
