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
LARGEST_UNNOTED_JUMP = 0.5  # in mothers' mean age; it seldom moves by 0.3 years in a year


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
        link = self._with_headroom(task)
        self._check(surface, link, task.past.geo)
        values = link.apply(surface.values)
        level, terms = self.split(values, task)
        loadings = np.stack([term.loading for term in terms], axis=-1)
        residuals = values - level[..., None] - loadings @ np.stack([term.index for term in terms])
        if spec.start == "observed":
            level = level + residuals[..., -spec.start_years :].mean(axis=-1)
        indices = tuple(
            Index(component, term.name, surface.years, term.index, term.leading, term.statistics)
            for term in terms
        )
        if component == "fertility":
            start = level + loadings @ np.array([term.index[-1] for term in terms])
            _note_other_mothers(link.invert_in_place(start), task)
        return Factors(
            component, link, surface.ages, surface.groups, level, loadings, indices,
            residuals, surface.years, *self._noise(residuals),
        )  # fmt: skip

    def _with_headroom(self, task: Task) -> Link:
        """A rate near the logit's upper bound would have a logit that outweighs all others."""
        link, headroom = self.link, self.spec.headroom
        highest, (lower, upper) = float(task.rates.values.max()), link.bounds
        if link.name != "logit" or headroom is None or highest * (1 + headroom) <= upper:
            return link
        raised = highest * (1 + headroom)
        task.past.note(
            self.spec.component,
            f"The rates reach {highest:.3g}, so their upper bound is raised from {upper:.3g} to "
            f"{raised:.3g}.",
        )
        return replace(link, bounds=(lower, raised))

    def _noise(self, residuals: Floats) -> tuple[Floats | None, Floats | None]:
        """Each cell's standard deviation, and patterns that give the residuals' covariances."""
        if not self.spec.noise:
            return None, None
        recent = residuals[..., -(self.spec.noise_years or residuals.shape[-1]) :]
        # The centred years are a square root of their own covariance matrix, also a singular one.
        patterns = (recent - recent.mean(axis=-1, keepdims=True)) / (recent.shape[-1] - 1) ** 0.5
        is_full = self.spec.noise_covariance == "full"
        return recent.std(axis=-1, ddof=1), patterns if is_full else None

    def _check(self, surface: Surface, link: Link, geo: str) -> None:
        component = self.spec.component
        first, last, count = surface.years[0], surface.years[-1], len(surface.years)
        if count < FEWEST_YEARS and (self.is_fitted_to_changes or self.spec.noise):
            raise UserError(
                f"The {component} series of {geo} is too short: {count} year(s), {first}-{last}, "
                f"where the model needs at least {FEWEST_YEARS}. Load more years, or choose a "
                "later jump-off or a longer window."
            )
        if objection := link.objection(surface.values):
            raise UserError(
                f"The {component} rates of {geo} in {first}-{last} {objection}. Widen the bounds "
                f"with {setting(f'{component}.bounds', '[LOWER, UPPER]')}, or leave those years "
                f"out with {setting(f'{component}.first_year', 'YEAR')}."
            )


def _note_other_mothers(start: Floats, task: Task) -> None:
    """`start` [age, group] are the rates that the model gives for its last observed year."""
    rates = task.rates
    schedules = start.clip(0).sum(axis=1), rates.values[..., -1].sum(axis=1)
    if not all(schedule.any() for schedule in schedules):
        return
    fitted, observed = (np.average(rates.ages + 0.5, weights=own) for own in schedules)
    if abs(fitted - observed) > LARGEST_UNNOTED_JUMP:
        task.past.note(
            "fertility",
            f"The model gives mothers a mean age of {fitted:.1f} in {rates.years[-1]}, when it was "
            f"{observed:.1f}, so the forecast starts with a jump. To start from the observed "
            f"rates, use {setting('fertility.start', 'observed')}.",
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
