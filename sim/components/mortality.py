"""Mortality: simulated death rates, and the survival and life expectancies they imply."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.registry import Task, age_model_of, fit_factors
from cohortcast.sim.components.death_rates import common_years, death_counts, death_rates
from cohortcast.sim.core.arrays import AGES, OPEN_AGE, Floats
from cohortcast.sim.core.factors import Factors, Paths
from cohortcast.sim.core.life_table import LifeTable, period_rates, survival_and_expectancy
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.spec.components.mortality import MortalitySpec

RETIREE_AGE = 65
# Those who turn 65 in a run's last year are followed to the open age.
YEARS_BEYOND_HORIZON = OPEN_AGE - RETIREE_AGE
HIGHEST_KANNISTO_RATE = 0.99  # a rate of 1 or more has no logit


@dataclass(frozen=True)
class MortalityPaths:
    rates: Floats  # by completed age
    expectancy: Mapping[int, Floats]  # at birth and at 65
    survival: Floats  # of each cohort through the year, by the age it reaches
    later_rates: Floats  # from age 65, in the years beyond the horizon

    @classmethod
    def from_rates(
        cls, rates: Floats, later_rates: Floats, survival: Floats | None = None
    ) -> "MortalityPaths":
        implied, expectancy = survival_and_expectancy(rates, (0, RETIREE_AGE))
        return cls(rates, expectancy, implied if survival is None else survival, later_rates)

    def retiree_table(self) -> LifeTable:
        """Cohort life tables from 65, for those who turn 65 on 1 January of each year."""
        horizon = self.rates.shape[2]
        diagonals = np.empty_like(self.rates[RETIREE_AGE:])
        for lag, diagonal in enumerate(diagonals):
            inside = max(horizon - lag, 0)
            diagonal[:, :inside] = self.rates[RETIREE_AGE + lag, :, lag:]
            diagonal[:, inside:] = self.later_rates[lag, :, max(lag - horizon, 0) : lag]
        return LifeTable.from_rates(diagonals, from_birth=False)


@dataclass(frozen=True)
class Mortality:
    factors: Factors
    spec: MortalitySpec

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> MortalityPaths:
        rates = self.modelled(paths, streams, slice(0, horizon), 0)
        beyond = slice(horizon, horizon + YEARS_BEYOND_HORIZON)
        later = self.modelled(paths, streams, beyond, RETIREE_AGE)
        if self.spec.rates == "period":
            return MortalityPaths.from_rates(rates, later)
        return MortalityPaths.from_rates(
            period_rates(rates), period_rates(later, from_birth=False), survival=1 - rates
        )

    def parts(self) -> list["Mortality"]:
        """The fits that it is made of, each at its own ages."""
        return [self]

    def modelled(self, paths: Paths, streams: Streams, years: slice, from_age: int) -> Floats:
        """The spec's kind of rates [age, sex, year, trajectory], up to the open age."""
        modelled = self.factors.rates(paths, streams, years, from_age)
        if self.spec.kannisto_ages is not None:
            first, last = self.spec.kannisto_ages
            kept = modelled[: last + 1 - from_age]
            noise = streams if self.spec.noise else None
            older = kannisto(kept[first - from_age :], first, noise, f"kannisto/{years.start}")
            return np.concatenate([kept, older])
        if self.spec.max_age == OPEN_AGE:
            return modelled
        return modelled.take(np.minimum(AGES[from_age:], self.spec.max_age) - from_age, axis=0)


def kannisto(rates: Floats, first_age: int, streams: Streams | None, name: str) -> Floats:
    """Rates up to the open age, on a line through the logits of those given from `first_age`."""
    logit = Link("logit")
    offsets = AGES[first_age:] - first_age
    design = np.stack([np.ones_like(offsets), offsets], axis=1).astype(np.float32)
    known, older = design[: len(rates)], design[len(rates) :]
    logits = logit.apply(np.minimum(rates, HIGHEST_KANNISTO_RATE))
    line = np.tensordot(np.linalg.pinv(known), logits, axes=1)
    extended = np.tensordot(older, line, axes=1)
    if streams is not None:
        logits -= np.tensordot(known, line, axes=1)
        deviation = np.sqrt(np.square(logits).sum(axis=0) / (len(rates) - 2))
        noise = streams.normal(name, extended.shape[2], *extended.shape[:2])
        extended += deviation * noise.transpose(1, 2, 0, 3)
    return logit.invert_in_place(extended)


def fit_mortality(spec: MortalitySpec, past: Observations) -> Mortality:
    area = spec.area or past.geo
    years = common_years([area, *spec.pool], spec, past)
    own = death_rates([area], years, spec, past)
    if spec.kannisto_ages is not None:
        first, last = spec.kannisto_ages
        if own.values[first : last + 1, :, -1].max() > HIGHEST_KANNISTO_RATE:
            past.note(
                "mortality",
                f"Kannisto's curve takes rates over {HIGHEST_KANNISTO_RATE} as that much, and "
                f"some at ages {first}-{last} are. Lower mortality.kannisto_ages to avoid it.",
            )
    pool = death_rates(spec.pool, years, spec, past) if spec.pool else None
    counts = death_counts(area, years, spec, past) if age_model_of(spec).takes_counts else ()
    return Mortality(fit_factors(spec, Task(own, past, pool, *counts)), spec)
