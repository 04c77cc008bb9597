"""Migrants' own ages, as far as the area's past shows them to be steady.

    net migrants per million = steady pattern + total x its ages + own_pattern x recent departure

Both patterns sum to zero, and the total's ages to one. See docs/methods/default/migration.md.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from pydantic import Field

from cohortcast.sim.age_models.kernel import kernel_smoothed
from cohortcast.sim.age_models.registry import AgeModel, Task
from cohortcast.sim.age_models.standard_migration import standard_schedule
from cohortcast.sim.age_models.total import ShapeOptions
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.section import Years
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.spec.components.base import Conditions
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION, MigrationSpec
from cohortcast.sim.spec.index import IndexSpec

SMALL_AREA = 500_000  # in a larger one, the past cannot tell chance from real change
USUAL_MOVES = 0.1  # into and out of a small area, per head and year, where its past does not tell
CHANCE_WEIGHT = 10  # a total that is all chance gives its ages about a tenth of the weight
FEWEST_YEARS = 3  # that tell a pattern from chance
BROAD = 3.0  # the bandwidth, in years of age, of what neighbouring ages share

OLDER_AGES = (35, 55)  # between them, people come to count as older

# A year is a crisis if it lies so many times further from its neighbours than years usually do.
CRISIS_DISTANCE = 3
NEIGHBOURS = 9  # a change that lasts for most of so many years is no crisis
RECENT_YEARS = 5  # the summary names a crisis only within them
LEAST_DISTANCE = 100  # per million

# A mean counts from so many standard errors. Single ages are many, so chance has more tries.
BROAD_EVIDENCE, FINE_EVIDENCE = 2.5, 3.0


class Options(ShapeOptions):
    steady_years: Years = 25
    own_ages_from: Annotated[float, Field(gt=0)] = 10_000  # totals per million that weigh half
    older_spread: Annotated[float, Field(ge=0)] = 2  # on the past swings of older people's moves
    limit: Annotated[float, Field(gt=0)] | None = None  # on the sum of all years' rates
    limit_size: Annotated[float, Field(gt=0)] = 4e6  # people, beyond which the limit narrows

    def limit_for(self, population: float) -> float | None:
        """The largest sums on record fall with about the fourth root of the population."""
        return self.limit and self.limit / max(population / self.limit_size, 1) ** 0.25


@dataclass(frozen=True, kw_only=True)
class SteadyFactors(Factors):
    cohorts: Floats | None  # [age, group] per million: among whom the pattern was seen, if one was
    moves: Floats  # [age, group] per head: the variance of chance
    older_swing: float  # the deviation of the share of older people who move in a year


class SteadyMigration(AgeModel[Options]):
    """The task's exposures are the cohorts, in persons. It may have no years at all."""

    name = "steady"
    components = ("migration",)
    needs_own_past = False
    options_type = Options

    def fit(self, task: Task) -> SteadyFactors:
        assert task.exposures is not None
        surface, options, used = task.rates, self.options, self._calm_years(task)
        ages, totals = surface.ages, surface.values.sum(axis=(0, 1))
        flows, cohorts = surface.values[..., used], task.exposures.values[..., used]
        population = cohorts.sum(axis=(0, 1))

        moves = _moves(ages, flows, population)
        chance = moves.sum() * REFERENCE_POPULATION**2 / population.min(initial=np.inf)
        loading = _ages_of_total(ages, flows, options.own_ages_from**2 + CHANCE_WEIGHT * chance)
        departures = flows - loading[..., None] * totals[used]
        steady = _shown(ages, departures, _variance_of_mean)
        recent = departures[..., -(options.shape_years or len(used)) :] - steady[..., None]
        passing = _shown(ages, recent, _noise_of_mean)
        steady, passing = (one - loading * one.sum() for one in (steady, passing))

        indices = (
            Index("migration", "total", surface.years, totals),
            Index("migration", "own_pattern", surface.years, np.ones_like(totals)),
        )
        residuals = surface.values - steady[..., None] - loading[..., None] * totals
        shares = (cohorts / population).mean(axis=-1) if len(used) else None
        swing = _older_swing(ages, residuals[..., used], cohorts, moves)
        return SteadyFactors(
            "migration", Link(), ages, surface.groups, steady, np.dstack([loading, passing]),
            indices, residuals, surface.years,
            cohorts=None if shares is None else shares * REFERENCE_POPULATION, moves=moves,
            older_swing=swing,
        )  # fmt: skip

    def objection(self) -> str | None:
        assert isinstance(self.spec, MigrationSpec)
        if self.spec.by_nationality or self.spec.data == "gross":
            return "the age model steady is for net migration of all nationalities"
        return None

    def conditions(self, indices: Sequence[IndexSpec]) -> Conditions:
        assert isinstance(self.spec, MigrationSpec)
        other = (False, "another age model")
        limit = (self.spec.per_head, "per_head = true")
        return {"start": other, "standard_if_noise": other, "limit": limit, "limit_size": limit}

    def _calm_years(self, task: Task) -> Ints:
        """The positions of the last years, but for crises."""
        among = np.arange(len(task.rates.years))[-self.options.steady_years :]
        is_crisis = _is_crisis(task.rates.ages, task.rates.values[..., among])
        if crises := task.rates.years[among[is_crisis]].tolist():
            task.past.note(
                "migration",
                f"The migrants of {year_ranges(crises)} were unlike those of the years around, so "
                "their ages are not carried forward.",
                routine=crises[-1] <= int(task.rates.years[-1]) - RECENT_YEARS,
            )
        return among[~is_crisis]


def _smoothed(ages: Ints, values: Floats, bandwidth: float = BROAD) -> Floats:
    return kernel_smoothed(ages, values.reshape(len(ages), -1), bandwidth).reshape(values.shape)


def _is_crisis(ages: Ints, flows: Floats) -> NDArray[np.bool_]:
    """By year, from `flows` [age, group, year]: in its size, or in who moved."""
    years = flows.shape[-1]
    if years < FEWEST_YEARS:
        return np.zeros(years, bool)
    broad, width = _smoothed(ages, flows), min(NEIGHBOURS, years)
    medians = np.median(sliding_window_view(broad, width, axis=-1), axis=-1)
    usual = medians[..., (np.arange(years) - width // 2).clip(0, years - width)]
    distances = np.abs(broad - usual).sum(axis=(0, 1))
    # Estimates can be so smooth that any real change would stand out.
    least = 0.2 * np.abs(usual).sum(axis=(0, 1)) + LEAST_DISTANCE
    return np.asarray(distances > CRISIS_DISTANCE * np.maximum(np.median(distances), least))


def _moves(ages: Ints, flows: Floats, population: Floats) -> Floats:
    """The variance of a cell's net migrants, per head: by Poisson's law, those who come or go.

    Chance is what a cell shares neither with the next year nor with the next age.
    """
    if flows.shape[-1] < FEWEST_YEARS or population[-1] >= SMALL_AREA:
        return USUAL_MOVES * standard_schedule(ages, flows.shape[1])
    changes = np.diff(np.diff(flows / REFERENCE_POPULATION, axis=-1), axis=0)
    between_ages = (changes**2 * population[1:]).mean(axis=-1) / 4
    return _smoothed(ages, np.concatenate([between_ages[:1], between_ages]), bandwidth=2)


def _ages_of_total(ages: Ints, flows: Floats, prior_weight: float) -> Floats:
    """Each cell's slope on the total, drawn to the standard schedule where totals were small."""
    totals, years = flows.sum(axis=(0, 1)), max(flows.shape[-1], FEWEST_YEARS)
    own = _smoothed(ages, flows @ totals / years, bandwidth=1.5)
    slopes: Floats = np.maximum(own + prior_weight * standard_schedule(ages, flows.shape[1]), 0)
    return np.asarray(slopes / slopes.sum())


def older_shares(ages: Ints) -> Floats:
    return np.asarray(np.interp(ages, OLDER_AGES, (0, 1)))


def _older_swing(ages: Ints, residuals: Floats, cohorts: Floats, moves: Floats) -> float:
    """How far the share of older people who move has strayed from the pattern, beyond chance."""
    older = older_shares(ages)
    if residuals.shape[-1] < FEWEST_YEARS:
        return 0.0
    population, exposed = cohorts.sum(axis=(0, 1)), older @ cohorts.sum(axis=1)
    strayed = older @ residuals.sum(axis=1) * population / REFERENCE_POPULATION
    chance = older**2 @ moves.sum(axis=1) * population
    variance = (strayed**2 - chance).sum() / max((exposed**2).sum(), 1)
    return float(np.sqrt(max(variance, 0)))


def _shown(ages: Ints, values: Floats, variance_of_mean: Callable[[Floats], Floats]) -> Floats:
    """The mean over the years, as far as it stands out: first broadly, then by single age."""
    if values.shape[-1] < FEWEST_YEARS:
        return np.zeros(values.shape[:-1])

    def beyond_doubt(series: Floats, evidence: float) -> Floats:
        mean = series.mean(axis=-1)
        doubt = evidence**2 * _smoothed(ages, variance_of_mean(series), bandwidth=1)
        return np.asarray(mean * np.maximum(1 - (doubt / (mean**2 + 1e-12)) ** 2, 0))

    broad = beyond_doubt(_smoothed(ages, values), BROAD_EVIDENCE)
    return broad + beyond_doubt(values - broad[..., None], FINE_EVIDENCE)


def _noise_of_mean(series: Floats) -> Floats:
    """The variance of the mean over the years, from what changes from one to the next."""
    variance: Floats = (np.diff(series, axis=-1) ** 2).mean(axis=-1) / 2
    return np.asarray(variance / series.shape[-1])


def _variance_of_mean(series: Floats) -> Floats:
    """As `_noise_of_mean`, but also from slow swings, of which the years hold fewer."""
    years = series.shape[-1]
    variance: Floats = series.var(axis=-1, ddof=1)
    independence = years * _noise_of_mean(series).sum() / (variance.sum() + 1e-12)  # 1 - rho
    independent_years = np.clip(years * independence / max(2 - independence, 1), 2, years)
    return np.asarray(variance / independent_years)
