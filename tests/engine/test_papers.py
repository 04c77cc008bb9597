"""Vanella's and Muns's models on real data, against the papers and an independent check."""

import numpy as np
import pytest
from pytest import approx

from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.service import Request, simulate
from cohortcast.sim.store.marts import observe
from cohortcast.warehouse.file import reading
from spec_text import load_spec


@pytest.fixture(scope="module")
def fit(real_warehouse):
    def of(geo, name, jump_off, *settings):
        with reading(real_warehouse) as connection:
            return fit_model(load_spec(name, geo, settings), observe(connection, geo, jump_off))

    return of


def estimate(model, index, name):
    return model.processes[index].estimates()[name].value


def test_muns_estimates_match_the_check(fit):
    model = fit(
        "NLD", "muns-2015-published", 2015,
        "mortality.match=none", "mortality.indices.country.pin.ar1=unset",
        "migration.long_run_total=unset",
        "economy.productivity.index.pin.ar1=unset", "economy.productivity.pin=unset",
    )  # fmt: skip
    assert estimate(model, "mortality.common", "explained_variance") == approx(0.973, abs=1e-3)
    assert estimate(model, "mortality.country", "ar1") == approx(0.99, abs=0.01)
    assert estimate(model, "migration.total", "long_run_total") == approx(25_768, rel=0.01)
    assert estimate(model, "economy.productivity", "ar1") == approx(0.67, abs=0.01)
    productivity = model.economy.productivity
    assert productivity.pool_loadings["USA"].value == approx(0.19, abs=0.01)
    assert (100 * productivity.noise.value) ** 2 == approx(1.36, abs=0.04)


def test_muns_forecast_is_the_papers(fit):
    simulation = Simulation(fit("NLD", "muns-2015-published", 2014), 87, seed=1)
    blocks = [simulation.block(number).indicators() for number in range(3)]
    e0, population = (
        np.hstack([one[name] for one in blocks]) for name in ("e0_male", "population")
    )
    assert np.median(e0[2060 - 2014]) == approx(87.8, abs=0.3)  # the check
    assert np.ptp(np.quantile(e0[-1], [0.025, 0.975])) == approx(10, abs=1.5)
    assert np.median(population[2040 - 2014 : 2066 - 2014], axis=1) == approx(18e6, rel=0.04)


def test_german_migration_has_uncertainty_that_accumulates(fit):
    model = fit("DEU", "vanella-deschermeier-2020", 2018, "economy.enabled=true")
    assert model.migration.nationalities == ("foreign", "national")
    values = Simulation(model, 28, seed=1).block(0).indicators()
    spread = values["net_migrants"].std(axis=1)
    assert spread[27] > 1.5 * spread[6]
    assert np.median(values["net_migrants"][-1]) < 1_139_402  # the record of 2015
    assert np.isfinite(values["real_wage_growth"]).all()


def test_vanellas_tempo_curve_is_found_in_his_years(fit):
    model = fit("DEU", "vanella-2017", 2016, "fertility.index.confidence=0")
    assert estimate(model, "fertility.pc1", "midpoint") == approx(2009, abs=1.5)
    assert estimate(model, "fertility.pc1", "scale") == approx(8.24, rel=0.1)
    assert abs(estimate(model, "fertility.pc1", "height")) == approx(0.618, rel=0.15)


@pytest.mark.parametrize(
    ("geo", "name", "jump_off"),
    [("NOR", "vanella-2017", 2019), ("ESP", "vanella-2017", 1990), ("USA", "muns-2015", 1990)],
)
def test_other_countries_stay_within_what_has_been_seen(fit, geo, name, jump_off):
    model = fit(geo, name, jump_off, "economy.enabled=false")
    values = Simulation(model, 30, seed=1).block(0).indicators()
    low, high = np.quantile(values["tfr"][-1], [0.1, 0.9])
    assert 0.7 < low < high < 3.7
    gains = np.median(values["e0_female"][-1] - values["e0_female"][0])
    assert 0.05 * 30 < gains < 0.3 * 30


@pytest.mark.parametrize("name", ["vanella-deschermeier-2020", "vanella-2017", "muns-2015"])
def test_the_model_runs_on_demo(db, rows, name):
    simulate(db, Request(["DEMO"], name, horizon=3, trajectories=20, summaries_only=True))
    [(groups,)] = rows(db, "select count(distinct nationality) from forecast_migration")
    [(with_economy,)] = rows(db, "select count(real_wage_growth) from indicator_trajectories")
    assert (groups, with_economy) == ((1, 60) if name == "muns-2015" else (7, 0))
