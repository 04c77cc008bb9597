"""Mortality that moves along a family of model life tables, from the area's own rates of peace."""

from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.age_models.registry import AgeModel, Task
from cohortcast.sim.age_models.rotating.crises import Crises, fit_excess
from cohortcast.sim.age_models.rotating.detection import Bands, crisis_years
from cohortcast.sim.age_models.rotating.factors import RotatingFactors
from cohortcast.sim.age_models.rotating.likelihood import (
    Counts,
    Course,
    Mask,
    departure_prior,
    fit_course,
    fit_departure,
    smooth_in_age,
)
from cohortcast.sim.age_models.rotating.options import Options
from cohortcast.sim.age_models.rotating.standard import Standard
from cohortcast.sim.age_models.standard_mortality import objection_to_keys
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.surface import year_ranges
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

# Ages with fewer deaths a year in their neighbourhood look further back than `level_years`.
ENOUGH_DEATHS = 1000
FEWEST_DEATHS = 5  # of each sex in all years, for a level to be told from none
# Chance of this variance in k, as in a town of 30,000, hides the pace of decline. Each year since
# a value then adds this much doubt to it. It is large because neighbouring years share the error.
BLIND_VARIANCE, PACE_DOUBT = 0.003, 0.04
RECENT_YEARS = 10  # a crisis before them is not worth a note


@dataclass(frozen=True)
class Peace:
    """An area's mortality without its crises."""

    is_crisis: Mask  # [year]
    course: Course
    departure: Floats  # [age, sex], of its recent log rates from the standard's

    def indices(self, years: Ints) -> tuple[Index, ...]:
        """A town cannot tell how fast its rates fell, so its early years say less about today."""
        of_k, *of_gap = self.course.variances
        blindness = (1 - BLIND_VARIANCE / (of_k + BLIND_VARIANCE)) ** 2
        of_k = of_k + blindness * (PACE_DOUBT * (years[~self.is_crisis][-1] - years)) ** 2
        series = zip(("k", "gap"), self.course.measured, (of_k, *of_gap), strict=False)
        return tuple(
            Index("mortality", name, years, values, sampling_variances=variances)
            for name, values, variances in series
        )


class RotatingMortality(AgeModel[Options]):
    """`k` is the area's place in the family of tables, and `gap` parts the sexes further."""

    name = "rotating"
    components = ("mortality",)
    options_type = Options
    takes_zeros = takes_counts = True

    def objection(self) -> str | None:
        if self.options.standard is None:
            return "the age model rotating needs the table `standard`, which `default` has"
        return objection_to_keys(self.name, self.spec, self.options)

    def fit(self, task: Task) -> Factors:
        assert self.options.standard is not None
        rates, past, counts = task.rates, task.past, counts_of(task)
        sexes = len(rates.groups)
        standard = Standard.of(self.options.standard, self.options.taper_ages, rates.ages, sexes)
        peace = fit_peace(counts, standard, self.options)
        fitted = standard.log_rates(peace.course.smooth) + peace.departure[..., None]
        excess = np.zeros_like(peace.departure)
        if peace.is_crisis[-1]:
            expected = counts.exposures[..., -1] * np.exp(fitted[..., -1])
            excess = fit_excess(counts.deaths[..., -1], expected, rates.ages)
        self._note_crises(rates.years, peace.is_crisis, bool(excess.any()), past)
        loadings = standard.loadings(peace.course.smooth)[:, :, -1]
        level = fitted[..., -1] - loadings @ peace.course.smooth[:, -1]
        residuals = np.log(np.where(rates.values > 0, rates.values, np.nan)) - fitted
        return RotatingFactors(
            "mortality", Link("log"), rates.ages, rates.groups, level, loadings,
            peace.indices(rates.years), residuals, rates.years,
            standard=standard,
            departure=peace.departure,
            pattern_persistence=self.options.pattern_persistence,
            crises=Crises(self.options.crises, excess, past.jump_off - 1 - int(rates.years[-1])),
        )  # fmt: skip

    def _note_crises(
        self, years: Ints, is_crisis: Mask, is_under_way: bool, past: Observations
    ) -> None:
        if set(years[~is_crisis].tolist()) <= set(self.options.crises.years):
            past.note(
                "mortality",
                f"The starting death rates are those of {year_ranges(years[~is_crisis].tolist())}, "
                f"which mortality.crises.years names as a crisis. They may be too high. Load other "
                "years too.",
            )
        if recent := years[is_crisis & (years > years[-1] - RECENT_YEARS)].tolist():
            past.note(
                "mortality",
                f"The model treats any excess deaths of {year_ranges(recent)} as a passing shock, "
                "such as a war or a pandemic, which sets neither the level nor the age pattern."
                + " It may end or go on, at the ages that it struck."
                * is_under_way,
                routine=not is_under_way and set(recent) <= set(self.options.crises.years),
            )


def counts_of(task: Task) -> Counts:
    """The deaths and exposures, as many as would have the chance variation that they show."""
    assert task.deaths is not None and task.exposures is not None
    rates, exposures = task.rates, task.exposures.values
    counts = Counts(rates.ages, rates.years, task.deaths.values, exposures)
    if (fewest := counts.deaths.sum(axis=(0, 2)).min()) < FEWEST_DEATHS:
        raise UserError(
            f"{task.past.geo} has only {fewest:.0f} death(s) of one sex in "
            f"{year_ranges(rates.years.tolist())}, too few to tell its mortality. Load more years, "
            f"or take a larger area's rates with {setting('mortality.area', 'AREA')}."
        )
    share = Bands.of(counts).share_of_chance()
    return replace(counts, deaths=counts.deaths / share, exposures=exposures / share)


def fit_peace(counts: Counts, standard: Standard, options: Options) -> Peace:
    """The course of k and the area's own age pattern, each fitted given the other."""
    is_crisis = crisis_years(counts, options.crises.years)
    weights = _recency(counts, is_crisis, options.level_years)
    prior = departure_prior(counts.ages, counts.deaths.shape[1])
    departure: Floats = np.zeros(counts.deaths.shape[:2])
    indices: Floats = np.zeros(counts.deaths.shape[1:])
    for _ in range(2):
        course = fit_course(counts, ~is_crisis, standard, departure, indices)
        indices = course.smooth
        expected = counts.exposures * np.exp(standard.log_rates(indices))
        deaths, expected = ((weights * one).sum(axis=-1) for one in (counts.deaths, expected))
        departure = fit_departure(deaths, expected, prior)
    return Peace(is_crisis, course, departure)


def _recency(counts: Counts, is_crisis: Mask, level_years: int | None) -> Floats:
    """The weights [age, 1, year] of the years in the age pattern. They fall evenly to none."""
    lags = counts.years[~is_crisis][-1] - counts.years
    nearby = smooth_in_age(counts.ages, 6) @ counts.deaths[..., ~is_crisis].mean(axis=-1).sum(
        axis=1
    )
    # The cube root balances the error from chance against that from a pattern that has moved on.
    reach = (level_years or np.inf) * np.cbrt(1 + ENOUGH_DEATHS / (nearby + 1e-3))
    return np.asarray((~is_crisis * np.maximum(1 - lags / reach[:, None], 0))[:, None])
