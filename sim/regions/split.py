"""Sharing out some of a country's trajectories. No I/O, so that it can run on any worker."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.regions.cells import AGE_KNOTS, TINY, shares_of
from cohortcast.sim.regions.country import Country
from cohortcast.sim.regions.dynamics import aged, move, persons_in, remove_dead
from cohortcast.sim.regions.model import RegionalModel
from cohortcast.sim.regions.moves import MOBILITY
from cohortcast.sim.regions.shocks import Shocks

MOST_TAKEN = 0.5  # of any cell, in one year, to meet an assumption


@dataclass(frozen=True)
class Split:
    """All are [year, trajectory, region, ...]. Stocks have a year more than flows."""

    by_age: Floats  # [..., sex, band]
    population: Floats
    births: Floats
    deaths: Floats
    net_migrants: Floats
    net_internal_migrants: Floats


def split(
    model: RegionalModel,
    country: Country,
    bands: Floats,
    generator: np.random.Generator | None = None,
    targets: Mapping[int, Floats] | None = None,
) -> Split:
    """`country` starts at the regions' last stock, and `bands` is [band, cell].

    `targets` holds some regions to a population [year, trajectory], where that is not NaN.
    """
    years, trajectories = country.births.shape
    shape = years + 1, trajectories, len(model.geos)
    by_age = np.empty((*shape, len(SEXES), len(bands)), np.float32)
    population, births, deaths, net, moved = np.zeros((5, *shape))
    shares = np.repeat(model.shares[None], trajectories, axis=0)
    shocks, settings = Shocks(model, trajectories, generator), model.settings

    def record(year: int) -> None:
        persons = country.persons[year]
        for sex in range(len(SEXES)):
            cells = slice(sex * len(AGES), (sex + 1) * len(AGES))
            by_age[year, :, :, sex] = shares[..., cells] @ (
                persons[:, cells, None] * bands.T[cells]
            )
        population[year] = _shared(by_age[year].sum(axis=(2, 3)), persons.sum(axis=1, dtype=float))

    record(0)
    movers = (model.shares * model.moves.leaving * country.persons[0, 0]) @ AGE_KNOTS.T
    movers_per_head = movers / (population[0, 0, :, None].astype(np.float32) + TINY)
    for year in range(years):
        now, then, cohorts = country.persons[year], country.persons[year + 1], country.cohorts(year)
        sizes = population[year].astype(np.float32)
        parts = shares_of(sizes, -1)
        fertility = _faded(model.fertility, settings.fertility_persistence ** (year + 1))
        mothers = persons_in(shares * fertility, now * country.fertility[year])
        drawn = shocks.next_year(
            _shared(mothers, country.births[year]).astype(np.float32),
            parts * country.deaths[year, :, None].astype(np.float32),
            sizes[..., None] * movers_per_head,
            sizes,
        )
        births[year] = _shared(mothers * drawn.births, country.births[year])
        shares = aged(shares, now, shares_of(mothers * drawn.births, -1))

        mortality = _faded(model.mortality, settings.mortality_persistence ** (year + 1))
        dead = remove_dead(shares, mortality * drawn.deaths[..., None], country.risks[year])
        deaths[year] = _shared(persons_in(dead, cohorts), country.deaths[year])

        attraction = (drawn.arrivals * parts[..., None] ** settings.size_elasticity) @ AGE_KNOTS
        attraction *= model.moves.attraction(settings.recent_persistence ** (year + 1))
        moved[year] = persons_in(move(shares, model.moves.leaving, attraction), then)
        if targets:
            wanted = {region: persons[year + 1] for region, persons in targets.items()}
            moved[year] += _steer(shares, then, wanted)
        record(year + 1)
        net[year] = population[year + 1] - population[year] - births[year] + deaths[year]
        # These two only share out the rounding errors of float32.
        net[year] += _shared(sizes, country.net_migrants[year] - net[year].sum(axis=1))
        moved[year] -= _shared(sizes, moved[year].sum(axis=1))
    return Split(by_age, population, births[:-1], deaths[:-1], net[:-1], moved[:-1])


def _shared(weights: Floats, totals: Floats) -> Floats:
    """`totals` [trajectory] in proportion to `weights` [trajectory, region], in full precision."""
    return shares_of(weights.astype(float), -1) * totals[:, None]


def _faded(factors: Floats, left: float) -> Floats:
    return 1 + (factors - 1) * np.float32(left)


def _steer(shares: Floats, country: Floats, wanted: Mapping[int, Floats]) -> Floats:
    """Move people of the usual ages between these regions and all others. Returns the gains."""
    before = persons_in(shares, country)
    others = np.setdiff1d(np.arange(shares.shape[1]), list(wanted))
    for region, persons in wanted.items():
        lacking = np.nan_to_num(persons - before[:, region]).astype(np.float32)[:, None]
        rest = shares[:, others].sum(axis=1) + TINY
        givers = np.where(lacking > 0, rest, shares[:, region])
        available = (givers * MOBILITY * country).sum(axis=1, keepdims=True) + TINY
        taken = givers * np.clip(lacking / available * MOBILITY, -MOST_TAKEN, MOST_TAKEN)
        shares[:, region] += taken
        shares[:, others] *= (1 - taken / rest)[:, None]
    return persons_in(shares, country) - before
