"""What the regions have to add up to."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import AGES, FEMALE, SEXES, Floats
from cohortcast.sim.engine.simulation import Block
from cohortcast.sim.regions.cells import NEWBORN, TINY, a_year_older, flat
from cohortcast.sim.regions.dynamics import Rates


@dataclass(frozen=True)
class Country:
    persons: Floats  # [year, trajectory, cell] on 1 January, with a year more than the rest
    fertility: Floats  # [year, trajectory, cell]; see `Rates`
    risks: Floats
    births: Floats  # [year, trajectory]
    deaths: Floats
    net_migrants: Floats

    @classmethod
    def of(cls, block: Block) -> "Country":
        projection, paths = block.projection, block.fertility
        persons = flat(projection.population)
        rates = np.zeros((len(AGES), len(SEXES), *projection.births.shape), np.float32)
        # Women spend half of the year at their age on 1 January, and half at the next.
        for first in (paths.first_age, paths.first_age - 1):
            rates[first : first + len(paths.rates), FEMALE] += paths.rates.sum(axis=1) / 2
        risks = np.broadcast_to(flat(1 - block.mortality.survival), persons[1:].shape)
        flows = projection.births, projection.deaths, projection.net_migrants
        return cls(persons, flat(rates), risks, *flows)

    @classmethod
    def observed(cls, persons: Floats, rates: Rates, trajectories: int) -> "Country":
        """From its stocks [year, cell]. Births and deaths are those that `rates` give."""
        stocks = np.repeat(persons[:, None], trajectories, axis=1)
        shape = stocks[1:].shape
        births, deaths = stocks[:-1] @ rates.fertility, a_year_older(stocks[:-1]) @ rates.risks
        return cls(
            stocks,
            np.broadcast_to(rates.fertility, shape),
            np.broadcast_to(rates.risks, shape),
            births,
            deaths,
            np.diff(stocks.sum(axis=2, dtype=float), axis=0) - births + deaths,
        )

    def first_rates(self) -> Rates:
        return Rates(self.fertility[0, 0], self.risks[0, 0])

    def part(self, trajectories: slice) -> "Country":
        return Country(*(values[:, trajectories].copy() for values in vars(self).values()))

    def after(self, earlier: "Country") -> "Country":
        """With the years of `earlier` in front, whose last 1 January is this one's first."""
        years = len(earlier.births)
        pairs = zip(vars(earlier).values(), vars(self).values(), strict=True)
        return Country(*(np.concatenate([first[:years], then]) for first, then in pairs))

    def cohorts(self, year: int) -> Floats:
        """[trajectory, cell]: those who start the year or are born in it, by the age reached."""
        cohorts = a_year_older(self.persons[year])
        infants = self.persons[year + 1][:, NEWBORN] + TINY
        cohorts[:, NEWBORN] = self.births[year][:, None] * infants / infants.sum(1, keepdims=True)
        return cohorts
