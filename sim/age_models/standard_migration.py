"""Migrants on one standard schedule, with a departure from it that fades."""

import numpy as np

from cohortcast.sim.age_models.kernel import kernel_smoothed
from cohortcast.sim.age_models.linear import LinearModel, Split, Term
from cohortcast.sim.age_models.registry import Task
from cohortcast.sim.age_models.total import ShapeOptions
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.spec.components.migration import MigrationSpec


class StandardMigration(LinearModel[ShapeOptions]):
    name = "standard"
    components = ("migration",)
    options_type = ShapeOptions
    is_fitted_to_changes = False

    def split(self, values: Floats, task: Task) -> Split:
        return standard_migration(values, task.rates.ages, self.options.shape_years)

    def objection(self) -> str | None:
        assert isinstance(self.spec, MigrationSpec)
        if self.spec.by_nationality or self.spec.data == "gross":
            return "the age model standard is for net migration of all nationalities"
        return None


def standard_schedule(ages: Ints, groups: int) -> Floats:
    """Rogers and Castro's children and young adults: shares [age, group] that sum to 1."""
    adults = 0.06 * np.exp(-0.1 * (ages - 20) - np.exp(-0.4 * (ages - 20)))
    schedule = 0.02 * np.exp(-0.1 * ages) + adults + 0.001 * (ages < 80)
    return np.outer(schedule / schedule.sum(), np.full(groups, 1 / groups))


def standard_migration(values: Floats, ages: Ints, shape_years: int | None) -> Split:
    """The total follows the standard schedule, in any area.

    `own_pattern` weighs the area's recent departure from that schedule, which sums to zero. It is
    1 in the past, and its process says how fast the departure fades.
    """
    loading = standard_schedule(ages, values.shape[1])
    recent = values[..., -(shape_years or values.shape[-1]) :].mean(axis=-1)
    departure = kernel_smoothed(ages, recent, bandwidth=1) - loading * recent.sum()
    total = values.sum(axis=(0, 1))
    terms = [Term("total", loading, total), Term("own_pattern", departure, np.ones_like(total))]
    return np.zeros_like(loading), terms
