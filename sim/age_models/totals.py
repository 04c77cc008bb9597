"""Age models whose index is the total over all ages."""

import numpy as np

from cohortcast.sim.age_models.base import Problem, Split, Term
from cohortcast.sim.age_models.kernel import kernel_smoothed, silverman_bandwidth
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.spec.components import MigrationSpec


def regression_on_total(problem: Problem) -> Split:
    """The index is the total less its long-run value; each age responds with its own slope."""
    values, spec = problem.values, problem.spec
    total, loading = values.sum(axis=0), slopes_on_total(values)
    long_run = problem.long_run_total
    if long_run is None:
        long_run = total[-(spec.level_years or len(total)) :].mean()
    if spec.shape_years:
        recent = values[:, -spec.shape_years :].mean(axis=1)
        if recent.min() >= 0 and recent.any():
            level = recent * long_run / recent.sum()
        else:  # a net flow may sum to nothing, so it is shifted and not scaled
            level = recent + loading * (long_run - recent.sum())
    else:
        level = values.mean(axis=1) + loading * (long_run - total.mean())
    return level, [Term("total", loading, total - long_run, {"long_run_total": float(long_run)})]


def fixed_profile(problem: Problem) -> Split:
    """The index is the total, spread over the ages by a kernel density of recent years."""
    values, ages = problem.values, problem.ages
    recent = values[:, -(problem.spec.shape_years or values.shape[1]) :].mean(axis=1)
    # A net flow has no density, as its total may be zero. Changes in it go where people move,
    # whichever way, and the level keeps the pattern of gains and losses.
    moving = np.abs(recent) if recent.any() else np.ones_like(recent)
    # Silverman's rule counts persons. Rates sum to one or two, and would be smeared over years.
    is_count = isinstance(problem.spec, MigrationSpec)
    bandwidth = silverman_bandwidth(ages, moving) if is_count else 0.0
    loading = kernel_smoothed(ages, moving / moving.sum(), bandwidth)
    level = kernel_smoothed(ages, recent, bandwidth) - loading * recent.sum()
    return level, [Term("total", loading, values.sum(axis=0), {"bandwidth": bandwidth})]


def slopes_on_total(values: Floats) -> Floats:
    total = values.sum(axis=0)
    deviation = total - total.mean()
    spread = deviation @ deviation
    return values @ deviation / spread if spread else np.full(len(values), 1 / len(values))


def standard_migration(values: Floats, ages: Ints, shape_years: int | None) -> Split:
    """The total follows a Rogers-Castro schedule of children and young adults, in any area.

    `own_pattern` weighs the area's recent departure from that schedule, which sums to zero. It is
    1 in the past, and its process says how fast the departure fades.
    """
    adults = 0.06 * np.exp(-0.1 * (ages - 20) - np.exp(-0.4 * (ages - 20)))
    schedule = 0.02 * np.exp(-0.1 * ages) + adults + 0.001 * (ages < 80)
    loading = np.outer(schedule / schedule.sum(), np.full(values.shape[1], 1 / values.shape[1]))
    recent = values[..., -(shape_years or values.shape[-1]) :].mean(axis=-1)
    departure = kernel_smoothed(ages, recent, bandwidth=1) - loading * recent.sum()
    total = values.sum(axis=(0, 1))
    terms = [Term("total", loading, total), Term("own_pattern", departure, np.ones_like(total))]
    return np.zeros_like(loading), terms
