"""Employment, productivity, prices and wages of the synthetic countries."""

import numpy as np
from numpy.typing import ArrayLike

from cohortcast.sim.demo.parameters import Counts, Floats, WageTerm, World


def employment_rates(world: World, years: Counts, ages: Counts) -> Floats:
    """The share in work by year, sex and age."""
    employment = world.employment
    entered = _logistic((ages + 0.5 - employment.entry_age) / employment.transition_years)
    rates = []
    for sex in (employment.female, employment.male):
        years_left = sex.exit_age(years)[:, None] - (ages + 0.5)
        staying = _logistic(years_left / employment.transition_years)
        rates.append(sex.plateau(years)[:, None] * entered * staying)
    return np.stack(rates, axis=1)


def productivity_growth(world: World) -> dict[str, Floats]:
    """Each country's log growth by year: a common factor and its own noise (Muns, 15 and 16)."""
    economy, size = world.economy, world.years.size
    common = economy.common_productivity.draw(world.stream("productivity"), size)
    common += economy.catch_up(world.years)
    return {
        country.geo: economy.productivity_growth
        + country.productivity_loading * common
        + world.stream(f"productivity {country.geo}").normal(0, economy.own_productivity_sd, size)
        for country in (world.home, *world.neighbours)
    }


def real_wage_growth(world: World, productivity: dict[str, Floats]) -> Floats:
    """Log growth by year, following productivity at home and in all countries (Muns, 17)."""
    economy = world.economy
    own = productivity[world.home.geo] - economy.productivity_growth
    common = np.mean(list(productivity.values()), axis=0) - economy.productivity_growth
    return (
        economy.real_wage_growth
        + _response(economy.wage_on_own, own)
        + _response(economy.wage_on_common, common)
        + world.stream("wages").normal(0, economy.wage_sd, own.size)
    )


def price_growth(world: World) -> Floats:
    """Log growth by year: slow expectations and a yearly surprise."""
    economy, random, size = world.economy, world.stream("prices"), world.years.size
    expected = economy.inflation + economy.expected_inflation.draw(random, size)
    return expected + random.normal(0, economy.inflation_sd, size)


def _response(term: WageTerm, excess_growth: Floats) -> Floats:
    trailing_mean = np.convolve(excess_growth, np.ones(term.years) / term.years)
    return np.asarray(term.coefficient * trailing_mean[: excess_growth.size])


def _logistic(x: ArrayLike) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.negative(x))))
