"""What an age model is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.surface import Group
from cohortcast.sim.spec.components import ComponentSpec


@dataclass(frozen=True)
class Term:
    name: str
    loading: Floats  # [age], or [age, group] for a term that all groups share
    index: Floats  # [year]
    statistics: dict[str, float] = field(default_factory=dict)
    leading: bool = True


@dataclass(frozen=True)
class Problem:
    """One group's rates [age, year] on the link's scale."""

    values: Floats
    pooled: Floats
    ages: Ints
    group: Group
    long_run_total: float | None  # the group's part of the spec's
    spec: ComponentSpec
    note: Callable[[str], None]


Split = tuple[Floats, list[Term]]  # the level and the terms
