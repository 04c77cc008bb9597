"""Mortality that moves along one standard age pattern, from the area's own recent rates.

The pattern of past decline is a poor guide to the future, and is mostly noise in a small population
or a short series. So no loading is estimated, and the data decide only the level and the indices.
"""

import numpy as np

from cohortcast.sim.age_models.kernel import kernel_smoothed
from cohortcast.sim.age_models.registry import AgeModel, Task
from cohortcast.sim.core.arrays import OPEN_AGE, Floats, Ints
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Age, Section, Years
from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.warehouse.errors import UserError

BANDWIDTH = 2.0  # years of age
LOWEST_RATE = 1e-5
# Wide enough for any life expectancy from a few days to over a hundred years.
_SHIFTS = np.linspace(8, -8, 801)


class Options(Section):
    level_years: Years | None = None
    taper_ages: tuple[Age, Age] = (75, OPEN_AGE)


class StandardMortality(AgeModel[Options]):
    """`k` moves both sexes and `gap` parts them. Together they match each year's two e0."""

    name = "standard"
    components = ("mortality",)
    options_type = Options
    takes_zeros = True  # it takes no log of single years

    def objection(self) -> str | None:
        return objection_to_keys(self.name, self.spec, self.options)

    def fit(self, task: Task) -> Factors:
        rates, past = task.rates, task.past
        recent = rates.values[..., -(self.options.level_years or len(rates.years)) :]
        if not recent[-1].all():
            raise UserError(
                f"The death rates of {past.geo} are zero in the open age group, so they give no "
                "life expectancy. Load deaths that reach the oldest ages."
            )
        level = np.log(_mean_rates(recent, rates.ages, past))
        pattern = standard_pattern(rates.ages, self.options.taper_ages)
        shifts = matching_shifts(rates.values, level, pattern)
        indices = {"k": (shifts.mean(axis=0), np.ones(len(shifts)))}
        if len(rates.groups) > 1:
            indices["gap"] = shifts[1] - shifts[0], np.array([-0.5, 0.5])
        loadings = np.stack([np.outer(pattern, by_sex) for _, by_sex in indices.values()], axis=-1)
        observed = np.log(np.where(rates.values > 0, rates.values, np.nan))
        residuals = observed - level[..., None] - np.multiply.outer(pattern, shifts)
        series = tuple(
            Index("mortality", name, rates.years, own) for name, (own, _) in indices.items()
        )
        return Factors(
            "mortality", Link("log"), rates.ages, rates.groups, level, loadings,
            series, residuals, rates.years,
        )  # fmt: skip


def objection_to_keys(name: str, spec: ComponentSpec, options: Options) -> str | None:
    if spec.link != "log" or spec.noise or spec.start == "observed":
        return f"the age model {name} takes the link log, and no noise or start"
    if options.taper_ages[0] >= options.taper_ages[1]:
        return "`taper_ages` must be a rising pair"
    return None


def standard_pattern(ages: Ints, taper_ages: tuple[int, int]) -> Floats:
    """Equal relative change up to the first age, then less and less, and none from the second."""
    return np.asarray(np.interp(ages, taper_ages, [1, 0]))


def matching_shifts(rates: Floats, level: Floats, pattern: Floats) -> Floats:
    """The shifts [sex, year] along `pattern` that give `level` the e0 of rates [age, sex, year]."""
    candidates = np.exp(level[..., None] + np.outer(pattern, _SHIFTS)[:, None])
    reached, wanted = (LifeTable.from_rates(one).expectancy[0] for one in (candidates, rates))
    return np.stack([np.interp(*e0, _SHIFTS) for e0 in zip(wanted, reached, strict=True)])


def _mean_rates(recent: Floats, ages: Ints, past: Observations) -> Floats:
    """Ages with a year without deaths borrow from their neighbours; infants are like no others."""
    mean: Floats = recent.mean(axis=-1)
    smooth = mean.copy()
    smooth[1:] = kernel_smoothed(ages[1:], mean[1:], BANDWIDTH)
    is_thin = (recent == 0).any(axis=-1)
    if is_thin.any():
        past.note(
            "mortality",
            f"{is_thin.sum()} cell(s) by age and sex had a recent year without deaths. Their "
            f"starting rates are smoothed over neighbouring ages, and at least {LOWEST_RATE:.5f}.",
        )
    return np.where(is_thin, np.maximum(smooth, LOWEST_RATE), mean)
