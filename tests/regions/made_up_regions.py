"""Regions in memory, in a country whose every age has the same number of people."""

import numpy as np
import polars as pl

from cohortcast.sim.regions.cells import AGE, SEX, bands
from cohortcast.sim.regions.country import Country
from cohortcast.sim.regions.dynamics import Rates
from cohortcast.sim.regions.history import Evidence
from cohortcast.sim.regions.model import fit_regions
from cohortcast.sim.regions.settings import Settings
from cohortcast.sim.regions.split import split
from cohortcast.sim.regions.tables import Table

FIRST = 2000
RATES = Rates(
    np.where((SEX == 0) & (AGE >= 20) & (AGE < 40), 0.1, 0).astype(np.float32),
    np.full(len(AGE), 0.01, np.float32),
)
SINGLE_AGES = np.eye(len(AGE), dtype=np.float32)


def by_sex(starts):
    return np.concatenate([bands(starts) * (sex == SEX) for sex in (0, 1)])


def evidence(persons, groups=SINGLE_AGES, counted=None, **more):
    """From persons [year, region, cell], published in `groups` in the `counted` years."""
    persons = np.asarray(persons, np.float32)
    years, regions = range(FIRST, FIRST + len(persons)), np.arange(persons.shape[1])
    stocks = [
        Table(years[at], regions, groups, persons[at] @ groups.T)
        for at in counted or range(len(years))
    ]
    return Evidence([f"R{at}" for at in regions], years, persons.sum(axis=1), stocks, **more)


def with_shares(shares, per_cell=10_000):
    """Persons, from shares [year, region] that are the same at all ages."""
    return np.repeat(np.asarray(shares)[..., None] * per_cell, len(AGE), axis=-1)


def fit(known):
    return fit_regions(known, RATES, Settings())


def forecast(known, years, starts=(0,), trajectories=0):
    """The central path, unless `trajectories` are asked for."""
    stocks = np.repeat(known.country[-1:], years + 1, axis=0)
    country = Country.observed(stocks, RATES, trajectories or 1)
    generator = np.random.default_rng(1) if trajectories else None
    return split(fit(known), country, bands(starts), generator)


def counts(**totals):
    """Rows of stocks without ages, from each region's persons by year."""
    rows = [
        (geo, year, "population", "all", 0, None, float(value))
        for geo, own in totals.items()
        for year, value in own.items()
    ]
    names = ["geo", "year", "measure", "sex", "age_from", "age_to", "value"]
    return pl.DataFrame(rows, names, orient="row", schema_overrides={"age_to": pl.Int64})
