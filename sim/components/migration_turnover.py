"""Migrants who arrive per head of the population, and leave as a share of their cohort.

The index gives a year's total. The area's pattern moves people in and out at its own ages, and
whatever it leaves of the total has the total's ages.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cohortcast.sim.components.migration_paths import Migration, MigrationPaths, millions
from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.core.factors import Paths
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION

CELLS = len(AGES) * len(SEXES)
SWING_PERSISTENCE = 0.9


def cohorts_of(population: Floats) -> Floats:
    """The people of 1 January by the age that they reach. Last year's newborn stand for this's."""
    cohorts = np.concatenate([population[:1], population[:-1]])
    cohorts[-1] += population[-1]
    return cohorts


@dataclass(frozen=True, kw_only=True)
class Turnover(Migration):
    """The last axis of both tables is the steady and passing patterns, older people, the total."""

    arrivals: Floats  # [age, sex, 4], per million inhabitants and per migrant of the total
    departures: Floats  # [age, sex, 4], per member of the cohort; the total's up to a factor
    moves: Floats | None  # [age, sex], the variance of chance per head, where it is simulated
    limit: float | None
    young_share: float | None

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> "TurnoverPaths":
        rates = paths["migration.total"][:horizon]
        if self.limit is not None:
            rates = _bounded(rates / REFERENCE_POPULATION, self.limit) * REFERENCE_POPULATION
        chance = None
        if self.moves is not None:
            chance = streams.normal("migration/chance", horizon, *self.moves.shape)
        passing = paths["migration.own_pattern"][:horizon]
        weights = np.stack([np.ones_like(passing), passing, _swing(streams, horizon)], axis=1)
        return TurnoverPaths(self, rates, weights, chance)

    @cached_property
    def tables(self) -> tuple[Floats, Floats]:
        """`arrivals` and `departures` as matrices [cell, 4], in the precision of a block."""
        arrivals, departures = (
            table.reshape(CELLS, -1).astype(np.float32)
            for table in (self.arrivals, self.departures)
        )
        return arrivals, departures


@dataclass(frozen=True)
class TurnoverPaths(MigrationPaths):
    model: Turnover
    rates: Floats  # [year, trajectory], net migrants, per million if the model is per head
    weights: Floats  # [year, pattern, trajectory]
    chance: Floats | None  # [year, age, sex, trajectory], standard normal
    is_closed: bool = False  # in the years without a given total

    @property
    def horizon(self) -> int:
        return len(self.rates)

    def _drawn(self, year: int, population: Floats, total: float | None) -> Floats:
        if self.is_closed and total is None:
            return np.zeros_like(population)
        arrivals, departures = self.model.tables
        cohorts = cohorts_of(population).reshape(CELLS, -1)
        heads = population.sum(axis=(0, 1))
        chance = self._chance(year, cohorts, heads)
        if total is None:
            wanted = self._total(year, population)
        else:
            wanted = np.full_like(heads, total) - (0 if chance is None else chance.sum(axis=0))

        weights = np.broadcast_to(self.weights[year], (self.weights.shape[1], len(heads)))
        coming, exposed = weights * (heads / REFERENCE_POPULATION), departures.T @ cohorts
        rest = wanted - arrivals[:, :-1].sum(axis=0) @ coming + (exposed[:-1] * weights).sum(axis=0)
        leaving = np.maximum(-rest, 0) / np.maximum(exposed[-1], 1e-9)
        migrants: Floats = arrivals @ np.vstack([coming, np.maximum(rest, 0)])
        cohorts *= departures @ np.vstack([weights, leaving])
        migrants -= cohorts
        if chance is not None:
            migrants += chance
        return migrants.reshape(population.shape)

    def _total(self, year: int, population: Floats) -> Floats:
        persons: Floats = self.rates[year]
        if self.model.per_head:
            persons = persons * millions(population, persons, self.model.young_share)
        return persons if self.assumed is None else persons + np.float32(self.assumed[year])

    def _chance(self, year: int, cohorts: Floats, heads: Floats) -> Floats | None:
        if self.chance is None or self.model.moves is None:
            return None
        moves = self.model.moves.reshape(CELLS, 1).astype(np.float32)
        expected = cohorts + self.model.tables[0][:, :1] * (heads / REFERENCE_POPULATION)
        # No cohort can lose more than it has. A limit on the deviation keeps the mean at zero.
        deviation = np.minimum(np.sqrt(moves * heads), expected / 3)
        chance: Floats = deviation * self.chance[year].reshape(CELLS, -1)
        return chance

    def fixed_at(self, totals: Floats) -> MigrationPaths:
        return self.with_totals(totals) if totals.any() else replace(self, is_closed=True)

    def averaged(self) -> "TurnoverPaths":
        rates, weights = (one.mean(axis=-1, keepdims=True) for one in (self.rates, self.weights))
        return replace(self, rates=rates, weights=weights, chance=None)


def _swing(streams: Streams, horizon: int) -> Floats:
    """AR(1) paths [year, trajectory] with a standard deviation of 1."""
    swing = streams.normal("migration/older", horizon)
    for year in range(1, horizon):
        swing[year] *= (1 - SWING_PERSISTENCE**2) ** 0.5
        swing[year] += SWING_PERSISTENCE * swing[year - 1]
    return swing


def _bounded(rates: Floats, limit: float) -> Floats:
    """Rates [year, trajectory] whose sum over the years approaches `limit` and never passes it."""
    sums = limit * np.tanh(np.cumsum(rates, axis=0, dtype=float) / limit)
    steps = np.diff(sums, axis=0, prepend=0)
    return np.where(steps < 0, np.expm1(steps), steps).astype(np.float32)  # none loses everyone
