"""The cohort-component bookkeeping: next = now + births - deaths + net migrants, cell by cell."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.components.fertility import FertilityPaths
from cohortcast.sim.components.migration import MigrationPaths
from cohortcast.sim.core.arrays import BLOCK, FEMALE, Floats
from cohortcast.sim.engine.chance import Chance
from cohortcast.sim.engine.given import Given

NOTHING = Given()


@dataclass(frozen=True)
class Projection:
    population: Floats  # [age, sex, year, trajectory], on 1 January
    births: Floats  # [year, trajectory], like the rest
    deaths: Floats
    net_migrants: Floats
    reassigned_emigrants: Floats


def project(
    start: Floats,
    survival: Floats,
    fertility: FertilityPaths,
    migration: MigrationPaths,
    *,
    migration_first: bool,
    counts: Given = NOTHING,
    chance: Chance | None = None,
) -> Projection:
    """With `migration_first`, migrants share the year's mortality; else they come at its end.

    Births and deaths are scaled to the `counts` of the years that have them.
    """
    horizon = survival.shape[2]
    population = np.empty((*start.shape, horizon + 1, BLOCK), np.float32)
    births, deaths, net_migrants, reassigned = np.zeros((4, horizon, BLOCK))
    mothers = slice(fertility.first_age, fertility.first_age + len(fertility.rates))
    now = np.repeat(start[..., None].astype(np.float32), BLOCK, axis=-1)
    cohorts, dead = np.empty_like(now), np.empty_like(now)

    def advance(ages: slice, year: int, migrants: Floats) -> None:
        if migration_first:
            cohorts[ages] += migrants[ages]
        alive = np.maximum(cohorts[ages], 0) if migration_first else cohorts[ages]
        surviving = chance.survival(ages, year, alive) if chance else survival[ages, :, year]
        np.multiply(alive, 1 - surviving, out=dead[ages])
        cohorts[ages] -= dead[ages]
        if not migration_first:
            cohorts[ages] += migrants[ages]

    for year in range(horizon):
        population[:, :, year] = now
        migrants = migration.in_year(year, now)
        cohorts[1:] = now[:-1]
        cohorts[-1] += now[-1]
        advance(slice(1, None), year, migrants)

        women = (now[mothers, FEMALE] + np.maximum(cohorts[mothers, FEMALE], 0)) / 2
        born = (women[:, None] * fertility.rates[:, :, year]).sum(axis=0)
        cohorts[0] = born * fertility.shares[:, year]
        if chance:
            cohorts[0] = chance.births(year, cohorts[0])
        if year in counts.births:
            cohorts[0] *= counts.births[year] / np.maximum(cohorts[0].sum(axis=0), 1e-9)
        births[year] = cohorts[0].sum(axis=0, dtype=float)
        advance(slice(0, 1), year, migrants)

        deaths[year] = dead.sum(axis=(0, 1))
        if year in counts.deaths:
            cohorts -= dead * (counts.deaths[year] / np.maximum(deaths[year], 1e-9) - 1)
            deaths[year] = counts.deaths[year]
        reassigned[year], stranded = _reassign_emigrants(cohorts)
        net_migrants[year] = migrants.sum(axis=(0, 1)) + stranded
        now, cohorts = cohorts, now
    population[:, :, horizon] = now
    return Projection(population, births, deaths, net_migrants, reassigned)


def _reassign_emigrants(cohorts: Floats) -> tuple[Floats | float, Floats | float]:
    """Take the emigrants that a cohort cannot supply from the others, in proportion.

    Returns their number, and the number that even the whole population cannot supply.
    """
    if cohorts.min() >= 0:
        return 0.0, 0.0
    lacking = np.minimum(cohorts, 0)
    cohorts -= lacking
    wanted, available = -lacking.sum(axis=(0, 1)), cohorts.sum(axis=(0, 1))
    taken = np.minimum(wanted, available)
    cohorts -= cohorts * (taken / np.maximum(available, 1e-30))
    return wanted, wanted - taken
