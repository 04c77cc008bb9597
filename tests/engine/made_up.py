"""A made-up country whose past is held in memory, for tests of the engine without a warehouse."""

from functools import cache

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, SEXES
from cohortcast.sim.core.grid import grid
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from spec_text import load_spec

YEARS = np.arange(1970, 2020)
JUMP_OFF = 2020
MOTHERS = np.arange(12, 56)


def bell(ages, centre, width):
    heights = np.exp(-0.5 * ((ages[:, None] - centre) / width) ** 2)
    return heights / heights.sum(axis=0)


def autoregression(rng, length, weight, sigma):
    values = [0.0]
    for _ in range(length - 1):
        values.append(weight * values[-1] + rng.normal(0, sigma))
    return np.array(values)


@cache
def tables(geo):
    rng = np.random.default_rng(list(geo.encode()))
    common = np.random.default_rng(0)
    by_cell = {"age": AGES, "sex": SEXES, "year": YEARS}
    shape = len(AGES), len(SEXES), len(YEARS)

    schedule = 2e-4 + 0.01 * (AGES == 0) + 1 / (1 + np.exp(10.3 - 0.1 * AGES))
    decline = np.cumsum(common.normal(-0.02, 0.015, len(YEARS))) + autoregression(
        rng, 50, 0.8, 0.01
    )
    log_rates = np.log(np.outer(schedule, [0.8, 1.2]))[..., None] + rng.normal(0, 0.02, shape)
    rates = np.exp(log_rates + np.outer(1.3 - AGES / 100, decline)[:, None])
    persons = 6e4 * np.exp(-np.cumsum(rates, axis=0))

    tfr = 1.6 + autoregression(rng, len(YEARS), 0.8, 0.04)
    asfr = tfr * bell(MOTHERS, 26 + 5 / (1 + np.exp((1995 - YEARS) / 7)), 5.5)
    asfr *= np.exp(rng.normal(0, 0.01, asfr.shape))

    def flow(mean, centre):
        totals = mean * (1 + autoregression(rng, len(YEARS), 0.6, 0.15))
        return (bell(AGES, centre, 13) * totals)[:, None] * rng.uniform(0.45, 0.55, shape)

    flows = {
        "foreign": (flow(6e4, 27), flow(3e4, 32)),
        "national": (flow(1e4, 35), flow(1.2e4, 30)),
    }
    registered = pl.concat(
        grid(by_cell, {"immigrants": came, "emigrants": left, "net_migrants": came - left})
        .with_columns(nationality=pl.lit(nationality))
        for nationality, (came, left) in flows.items()
    )  # fmt: skip
    net = sum(came - left for came, left in flows.values())

    productivity = 0.015 + autoregression(common, 50, 0.6, 0.01) + rng.normal(0, 0.01, 50)
    wages = 0.005 + 0.5 * (productivity - 0.015) + rng.normal(0, 0.005, 50)
    expectancy = LifeTable.from_rates(rates).expectancy[0]
    totals = {
        "births": (asfr * persons[MOTHERS, 0]).sum(axis=0),
        "deaths": (rates * persons).sum(axis=(0, 1)),
        "net_migrants": net.sum(axis=(0, 1)),
        "tfr": asfr.sum(axis=0),
        "e0_female": expectancy[0],
        "e0_male": expectancy[1],
    }
    frames = {
        "yearly_totals": grid(
            {"indicator": list(totals), "year": YEARS}, {"value": np.stack(list(totals.values()))}
        ),
        "population": grid(by_cell | {"year": [JUMP_OFF]}, {"persons": persons[..., -1]}),
        "total_population": grid({"year": YEARS}, {"persons": persons.sum(axis=(0, 1))}),
        "mortality_rates": grid(
            by_cell, {"rate": rates, "deaths": rates * persons, "exposure": persons}
        ),
        "cohort_mortality_rates": grid(by_cell, {"rate": -np.expm1(-rates), "exposure": persons}),
        "fertility_rates": grid({"age": MOTHERS, "year": YEARS}, {"asfr": asfr}),
        "fertility_rates_by_sex": grid(
            by_cell | {"age": MOTHERS}, {"asfr": asfr[:, None] * np.array([[0.48], [0.52]])}
        ).with_columns(is_split=False),
        "share_of_boys": grid({"year": YEARS}, {"share": rng.normal(0.513, 0.001, 50)}),
        "mothers": grid({"age": MOTHERS, "year": YEARS}, {"exposure": persons[MOTHERS, 0]}),
        "births_by_sex": grid(
            {"year": YEARS}, {"boys": np.full(50, 51_300.0), "births": np.full(50, 1e5)}
        ),
        "registered_migration": registered,
        "residual_migration": grid(by_cell, {"net_migrants": net}).with_columns(
            nationality=pl.lit("all")
        ),
        "migration_totals": grid({"year": YEARS}, {"net_migrants": net.sum(axis=(0, 1))}),
        "migration_breaks": pl.DataFrame(schema={"year": pl.Int32, "affected_source": pl.String}),
        "productivity_growth": grid({"year": YEARS}, {"value": productivity}),
        "real_wage_growth": grid({"year": YEARS}, {"value": wages}),
    }
    return {
        name: frame.cast({pl.Float64: pl.Float32}).with_columns(source=pl.lit("tidy"))
        for name, frame in frames.items()
    }


def past(geo="DEMO", **changes):
    """`changes` maps a table's name to a function that alters its frame."""

    def fetch(query):
        frame = tables(query.geo)[query.table]
        return within(changes.get(query.table, lambda same: same)(frame), query.window)

    return Observations(geo, JUMP_OFF, fetch)


@cache
def model(name, *settings, geo="DEMO"):
    return fit_model(load_spec(name, geo, settings), past(geo))


def simulation(name, *settings, horizon=20, seed=1, geo="DEMO"):
    return Simulation(model(name, *settings, geo=geo), horizon, seed)
