"""Areas whose people are born, die and move one by one. They use none of the engine."""

from dataclasses import dataclass

import numpy as np
import polars as pl

FIRST_YEAR, JUMP_OFF, LAST_YEAR = 1990, 2005, 2020
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
AGES = np.arange(111)
MOVERS = 0.02 * np.exp(-0.1 * AGES) + 0.06 * np.exp(-0.1 * (AGES - 20) - np.exp(-0.4 * (AGES - 20)))
MOVERS /= MOVERS.sum()


@dataclass(frozen=True)
class Rates:
    start: np.ndarray  # [age, sex], as shares
    deaths: np.ndarray  # [year, age, sex]
    births: np.ndarray  # [year, age]
    arrivals: np.ndarray  # [year, age, sex], per inhabitant
    departures: np.ndarray  # [year, age, sex], per member of the cohort


def wandering(rng, persistence, sigma):
    values = [rng.normal(0, sigma / np.sqrt(1 - persistence**2))]
    for _ in YEARS[1:]:
        values.append(persistence * values[-1] + rng.normal(0, sigma))
    return np.array(values)


def made_up_rates(rng, kind):
    """`kind` is plain, shock (a war shortly before the jump-off) or students."""
    schedule = 2e-4 + 0.005 * (AGES == 0) + 1 / (1 + np.exp(11.2 - 0.108 * AGES))
    fall = np.cumsum(rng.normal(rng.normal(-0.019, 0.004), 0.012, len(YEARS)))
    taper = np.interp(AGES, [75, 110], [1, 0])
    deaths = np.exp(np.outer(fall, taper))[..., None] * np.outer(schedule, [0.8, 1.3])
    mothers = np.exp(-0.5 * ((AGES - 29.5) / 5.3) ** 2) * (AGES >= 15) * (AGES < 50)
    births = np.outer(1.65 * np.exp(wandering(rng, 0.95, 0.03)), mothers / mothers.sum())
    alive = np.exp(-deaths[0].cumsum(axis=0))
    start = alive / alive.sum()
    gain = rng.normal(0, 0.002) + wandering(rng, 0.7, 0.0015)
    movers = np.outer(MOVERS, [0.5, 0.5])
    arrivals = np.multiply.outer(np.maximum(0.015 + gain, 0), movers)
    departures = np.tile(np.minimum(0.015 * movers / start, 0.1), (len(YEARS), 1, 1))
    if kind == "shock":
        deaths[JUMP_OFF - FIRST_YEAR - rng.integers(2, 6), 18:40, 1] += 0.03
    if kind == "students":
        arrivals[:, 19:21] += 0.004
        departures[:, 23:26] += 0.26
    return Rates(start, deaths, births, arrivals, departures)


def rows(geo, persons, rates, rng):
    """The tidy table of the area's stocks, deaths and births."""
    now, frames = rng.poisson(persons * rates.start), []

    def add(measure, year, values, sexes=("female", "male")):
        columns = {"sex": np.tile(sexes, len(AGES)), "value": values.ravel()}
        ages = np.repeat([*map(str, AGES[:-1]), "110+"], len(sexes))
        frame = pl.DataFrame({"geo": geo, "year": year, "measure": measure, "age": ages, **columns})
        frames.append(frame if len(sexes) > 1 else frame[12:56])

    for at, year in enumerate(YEARS.tolist()):
        add("population", year, now)
        force = rates.deaths[at]
        # Most infants who die do so in their first weeks, and so in the year of their birth.
        before = force / 2 * np.where(AGES == 0, 0.3, 1)[:, None]
        after = np.vstack([force[1:], force[-1:]]) / 2
        young = rng.binomial(now, -np.expm1(-before))
        old = rng.binomial(now - young, -np.expm1(-after))
        later, dead = np.zeros_like(now), young.copy()
        for total, part in ((later, now - young - old), (dead, old)):
            total[1:] += part[:-1]
            total[-1] += part[-1]
        later -= rng.binomial(later, rates.departures[at])
        later += rng.poisson(now.sum() * rates.arrivals[at])
        born = rng.poisson(rates.births[at] * (now[:, 0] + later[:, 0]) / 2)
        boys = rng.binomial(born.sum(), 0.513)
        babies = np.array([born.sum() - boys, boys])
        lost = rng.binomial(babies, -np.expm1(-0.85 * force[0]))
        later[0] += babies - lost
        dead[0] += lost
        add("deaths", year, dead)
        add("births", year, born, [""])
        now = later
    add("population", LAST_YEAR + 1, now)
    return pl.concat(frames)


def real_rates(connection, geo):
    """A real country's own, with which a town is that country thinned."""

    def array(table, column, years):
        found = connection.execute(
            f"select year - {FIRST_YEAR}, age, (sex = 'male')::int, {column} from {table} "
            f"where geo = ? and year between {FIRST_YEAR} and {LAST_YEAR}",
            [geo],
        ).fetchall()
        values = np.zeros((years, len(AGES), 2))
        for year, age, sex, value in found:
            values[year, age, sex] = value or 0
        return values

    stocks = array("population", "persons", len(YEARS))
    shares = stocks / np.maximum(stocks.sum(axis=(1, 2), keepdims=True), 1)
    net = array("residual_migration", "net_migrants", len(YEARS)) * (AGES < 90)[:, None]
    return Rates(
        shares[0],
        array("mortality_rates", "asmr", len(YEARS)),
        array("(select *, 'female' as sex from fertility_rates)", "asfr", len(YEARS))[..., 0],
        np.maximum(net, 0) / np.maximum(stocks.sum(axis=(1, 2), keepdims=True), 1),
        np.clip(-net / np.maximum(stocks, 1), 0, 1),
    )
