"""What age models share that take the rates apart on the link's scale."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from cohortcast.sim.age_models.registry import AgeModel, Options, Task
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.surface import Group, Surface
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

FEWEST_YEARS = 5


@dataclass(frozen=True)
class Term:
    name: str
    loading: Floats  # [age], or [age, group] for a term that all groups share
    index: Floats  # [year]
    statistics: dict[str, float] = field(default_factory=dict)
    leading: bool = True


Split = tuple[Floats, list[Term]]  # the level and the terms


class LinearModel(AgeModel[Options]):
    is_fitted_to_changes: ClassVar[bool] = True  # so that it needs several years

    @abstractmethod
    def split(self, values: Floats, task: Task) -> Split:
        """`values` are the task's rates [age, group, year] on the link's scale."""

    @property
    def link(self) -> Link:
        return Link(self.spec.link, self.spec.bounds)

    def fit(self, task: Task) -> Factors:
        spec, component, surface = self.spec, self.spec.component, task.rates
        self._check(surface, task.past.geo)
        values = self.link.apply(surface.values)
        level, terms = self.split(values, task)
        loadings = np.stack([term.loading for term in terms], axis=-1)
        residuals = values - level[..., None] - loadings @ np.stack([term.index for term in terms])
        if spec.start == "observed":
            level = level + residuals[..., -spec.start_years :].mean(axis=-1)
        indices = tuple(
            Index(component, term.name, surface.years, term.index, term.leading, term.statistics)
            for term in terms
        )
        noise = residuals.std(axis=-1, ddof=1) if spec.noise else None
        return Factors(
            component, self.link, surface.ages, surface.groups, level, loadings, indices,
            residuals, surface.years, noise,
        )  # fmt: skip

    def _check(self, surface: Surface, geo: str) -> None:
        component = self.spec.component
        first, last, count = surface.years[0], surface.years[-1], len(surface.years)
        if count < FEWEST_YEARS and (self.is_fitted_to_changes or self.spec.noise):
            raise UserError(
                f"The {component} series of {geo} is too short: {count} year(s), {first}-{last}, "
                f"where the model needs at least {FEWEST_YEARS}. Load more years, or choose a "
                "later jump-off or a longer window."
            )
        if objection := self.link.objection(surface.values):
            raise UserError(
                f"The {component} rates of {geo} in {first}-{last} {objection}. Widen the bounds "
                f"with {setting(f'{component}.bounds', '[LOWER, UPPER]')}, or leave those years "
                f"out with {setting(f'{component}.first_year', 'YEAR')}."
            )


def by_group(groups: Sequence[Group], splits: Iterable[Split]) -> Split:
    """One split from a split for each group, whose terms then move that group alone."""
    levels, terms = zip(*splits, strict=True)
    return np.stack(levels, axis=1), [
        replace(
            term,
            name=group.label(term.name),
            loading=np.outer(term.loading, np.arange(len(groups)) == at),
        )
        for at, group in enumerate(groups)
        for term in terms[at]
    ]
