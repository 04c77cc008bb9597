"""Age models whose index is the total over all ages."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from cohortcast.sim.age_models.kernel import kernel_smoothed, silverman_bandwidth
from cohortcast.sim.age_models.linear import LinearModel, Split, Term, by_group
from cohortcast.sim.age_models.registry import Task
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.section import Section, Years
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.spec.components.base import Conditions
from cohortcast.sim.spec.components.migration import MigrationSpec
from cohortcast.sim.spec.index import IndexSpec

NEEDS_IDENTITY = "an index that is the total needs the link identity"


class ShapeOptions(Section):
    shape_years: Years | None = None  # the last ones, which give the age pattern


class Options(ShapeOptions):
    long_run_total: float | None = None
    level_years: Years | None = None
    slopes: Literal["regression", "proportional"] = "regression"


class RegressionOnTotal(LinearModel[Options]):
    """The index is the total less its long-run value; each age responds with its own slope."""

    name = "total"
    options_type = Options

    def split(self, values: Floats, task: Task) -> Split:
        totals = _long_run_totals(task.rates, self.options.long_run_total)
        return by_group(task.rates.groups, map(self._split, values.swapaxes(0, 1), totals))

    def objection(self) -> str | None:
        if self.options.slopes == "proportional" and isinstance(self.spec, MigrationSpec):
            return "proportional slopes are not for migration, whose total may be zero"
        return NEEDS_IDENTITY if self.spec.link != "identity" else None

    def conditions(self, indices: Sequence[IndexSpec]) -> Conditions:
        # An index that estimates its own mean, or has none, undoes the long-run total.
        has_long_run = any(
            index.pin.keys() & {"mean", "intercept"} or index.process == "structural"
            for index in indices
        )
        is_given = self.options.long_run_total is not None
        return {
            "long_run_total": (has_long_run, "index.pin.mean = 0"),
            "level_years": (
                has_long_run and not is_given,
                "index.pin.mean = 0 and no long_run_total",
            ),
        }

    def _split(self, values: Floats, long_run: float | None) -> Split:
        total, loading = values.sum(axis=0), slopes_on_total(values)
        if long_run is None:
            long_run = total[-(self.options.level_years or len(total)) :].mean()
        recent = values[:, -(self.options.shape_years or len(total)) :].mean(axis=1)
        if self.options.slopes == "proportional" and recent.any():
            loading = recent / recent.sum()
        if self.options.shape_years:
            if recent.min() >= 0 and recent.any():
                level = recent * long_run / recent.sum()
            else:  # a net flow may sum to nothing, so it is shifted and not scaled
                level = recent + loading * (long_run - recent.sum())
        else:
            level = values.mean(axis=1) + loading * (long_run - total.mean())
        return level, [
            Term("total", loading, total - long_run, {"long_run_total": float(long_run)})
        ]


class FixedProfile(LinearModel[ShapeOptions]):
    """The index is the total, spread over the ages by a kernel density of recent years."""

    name = "profile"
    few_births = "jagged"
    options_type = ShapeOptions
    is_fitted_to_changes = False

    def split(self, values: Floats, task: Task) -> Split:
        splits = (self._split(own, task.rates.ages) for own in values.swapaxes(0, 1))
        return by_group(task.rates.groups, splits)

    def objection(self) -> str | None:
        return NEEDS_IDENTITY if self.spec.link != "identity" else None

    def _split(self, values: Floats, ages: Ints) -> Split:
        recent = values[:, -(self.options.shape_years or values.shape[1]) :].mean(axis=1)
        # A net flow has no density, as its total may be zero. Changes in it go where people move,
        # whichever way, and the level keeps the pattern of gains and losses.
        moving = np.abs(recent) if recent.any() else np.ones_like(recent)
        # Silverman's rule counts persons. Rates sum to one or two, and would be smeared over years.
        is_count = isinstance(self.spec, MigrationSpec)
        bandwidth = silverman_bandwidth(ages, moving) if is_count else 0.0
        loading = kernel_smoothed(ages, moving / moving.sum(), bandwidth)
        level = kernel_smoothed(ages, recent, bandwidth) - loading * recent.sum()
        return level, [Term("total", loading, values.sum(axis=0), {"bandwidth": bandwidth})]


def slopes_on_total(values: Floats) -> Floats:
    total = values.sum(axis=0)
    deviation = total - total.mean()
    spread = deviation @ deviation
    return values @ deviation / spread if spread else np.full(len(values), 1 / len(values))


def _long_run_totals(surface: Surface, wanted: float | None) -> Sequence[float | None]:
    """Each group takes a part of the change from the mean total, in proportion to its size."""
    if wanted is None:
        return [None] * len(surface.groups)
    means = surface.values.sum(axis=0).mean(axis=-1)
    signs = np.array([-1 if group.flow == "emigrants" else 1 for group in surface.groups])
    sizes = np.abs(means) if means.any() else np.ones_like(means)
    return list(means + signs * sizes / sizes.sum() * (wanted - signs @ means))
