"""Lives a country's past year by year in whole persons, so that its books balance exactly."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.demo.parameters import AGES, Country, Counts, Floats, World
from cohortcast.sim.demo.rates import birth_rates, death_rates, expected_migrants


@dataclass(frozen=True)
class Year:
    """One year's accounts. The last two axes are sex and age."""

    start: Counts
    end: Counts
    births: Counts  # by the child's sex and the mother's age
    deaths_before_birthday: Counts  # both kinds of death by completed age
    deaths_after_birthday: Counts
    immigrants: Counts  # both directions by nationality group, sex and age reached
    emigrants: Counts

    @property
    def deaths(self) -> Counts:
        return self.deaths_before_birthday + self.deaths_after_birthday

    @property
    def exposure(self) -> Floats:
        """Person-years, if birthdays and deaths are spread evenly over each Lexis triangle."""
        imbalance = self.deaths_after_birthday - self.deaths_before_birthday
        return (self.start + self.end) / 2 + imbalance / 6


def live(world: World, country: Country) -> dict[int, Year]:
    """The published years of a country. Only the home country has migrants."""
    random = world.stream(f"chance {country.geo}")
    mortality, fertility = death_rates(world, country), birth_rates(world, country)
    nobody = np.zeros((world.years.size, 1, 2, AGES.size))
    arrivals, departures = expected_migrants(world) if country == world.home else (nobody, nobody)

    population = _stable_population(world, country, mortality[0])
    history = {}
    for t, year in enumerate(world.years.tolist()):
        births = _draw_births(world, random, population, fertility[t])
        flows = arrivals[t], departures[t]
        history[year] = _live_one_year(world, random, population, births, mortality[t], flows)
        population = history[year].end
    return {year: accounts for year, accounts in history.items() if year >= world.first_year}


def _stable_population(world: World, country: Country, mortality: Floats) -> Counts:
    hazard = np.cumsum(mortality, axis=1) - mortality / 2
    persons = country.births_at_origin / 2 * np.exp(-hazard - world.growth_before_origin * AGES)
    return np.asarray(persons, dtype=np.int64)


def _draw_births(
    world: World, random: np.random.Generator, population: Counts, fertility: Floats
) -> Counts:
    women = population[0]
    women_at_midyear = (women + np.roll(women, 1)) / 2
    girls = world.fertility.share_of_girls
    return random.poisson(np.outer([girls, 1 - girls], fertility * women_at_midyear))


def _live_one_year(
    world: World,
    random: np.random.Generator,
    start: Counts,
    births: Counts,
    mortality: Floats,
    flows: tuple[Floats, Floats],
) -> Year:
    """Half a year of deaths, then birthdays, births and moves, then the other half."""
    after_birthday = np.full(AGES.size, 0.5)
    after_birthday[0] = world.mortality.infant_deaths_in_birth_year

    early_deaths = random.binomial(start, -np.expm1(-mortality * (1 - after_birthday)))
    survivors = start - early_deaths
    present = np.column_stack([births.sum(axis=1), survivors[:, :-1]])
    present[:, -1] += survivors[:, -1]

    immigrants = random.poisson(flows[0])
    present += immigrants.sum(axis=0)
    emigrants = np.zeros_like(immigrants)
    for group, expected in enumerate(flows[1]):
        # Drawn from those who are there, so no cohort can fall below zero.
        emigrants[group] = random.binomial(present, expected / np.maximum(present, expected + 1))
        present -= emigrants[group]

    late_deaths = random.binomial(present, -np.expm1(-mortality * after_birthday))
    end = present - late_deaths
    return Year(start, end, births, early_deaths, late_deaths, immigrants, emigrants)
