"""A whole model spec. docs/specs.md describes its keys for users."""

from typing import Annotated, Literal

from pydantic import Field

from cohortcast.sim.core.section import Section, Share
from cohortcast.sim.spec.components import FertilitySpec, MigrationSpec, MortalitySpec, SexRatioSpec
from cohortcast.sim.spec.economy import EconomySpec


class ShocksSpec(Section):
    correlation: Literal["independent", "within_components", "estimated"] = "independent"
    pin: dict[str, dict[str, Annotated[float, Field(gt=-1, lt=1)]]] = Field(default={})
    area_correlation: Share = 0.0


class Spec(Section):
    description: str = ""
    areas: tuple[str, ...] = ()  # the only ones that the spec suits; empty for any
    bookkeeping: Literal["leslie", "cohort"] = "leslie"
    parameter_uncertainty: bool = False
    rate_sample: Annotated[int, Field(ge=1, le=10_000)] = 1000
    mortality: MortalitySpec
    fertility: FertilitySpec
    migration: MigrationSpec
    sex_ratio: SexRatioSpec = SexRatioSpec()
    economy: EconomySpec
    shocks: ShocksSpec = ShocksSpec()
