"""Vanella's and Muns's models on real data, against the papers and an independent check."""

import re
from pathlib import Path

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


def last_values(model, horizon, blocks):
    simulation = Simulation(model, horizon, seed=1)
    drawn = [simulation.block(number).indicators() for number in range(blocks)]
    return {name: np.hstack([one[name][-1] for one in drawn]) for name in drawn[0]}


@pytest.mark.parametrize(
    ("jump_off", "year"),
    [(2022, 2070), (2016, 2045)],  # the second starts from the record of 2015
)
def test_germany_neither_empties_nor_doubles_by_its_migration(fit, jump_off, year):
    model = fit("DEU", "vanella-deschermeier-2020", jump_off, "economy.enabled=true")
    assert model.migration.nationalities == ("foreign", "national")
    values = last_values(model, year - jump_off, blocks=2)
    low, high = np.quantile(values["population"], [0.025, 0.975])
    assert high < 3 * low
    assert np.median(values["net_migrants"]) < 0.6 * 1_139_402  # that record
    assert np.isfinite(values["real_wage_growth"]).all()


def test_the_printed_components_give_the_printed_population(fit):
    values = last_values(fit("DEU", "vanella-deschermeier-2020-published", 2018), 28, blocks=6)
    low, median, high = np.quantile(values["population"], [0.05, 0.5, 0.95])
    assert median == approx(84.5e6, abs=2.5e6)
    assert 14e6 < high - low < 26e6
    assert np.median(values["tfr"]) == approx(1.67, abs=0.03)
    assert np.mean(values["net_migrants"] > 0) == approx(0.7762, abs=0.035)


def test_the_printed_equations_give_the_printed_fertility(fit):
    tfr = last_values(fit("DEU", "vanella-2017-published", 2016), 25, blocks=4)["tfr"]
    assert tfr.mean() == approx(1.699, abs=0.03)
    assert np.quantile(tfr, [0.05, 0.95]) == approx([1.494, 1.918], abs=0.05)


@pytest.mark.parametrize("name", ["muns-2015", "haerdle-2009"])
@pytest.mark.parametrize("geo", ["DEU", "NLD"])
def test_the_first_forecast_year_has_the_mothers_of_the_last_observed(
    fit, rows, real_warehouse, geo, name
):
    model = fit(geo, name, 2022)
    rates = np.median(Simulation(model, 1, seed=1).block(0).fertility.rates[:, 0, 0], axis=-1)
    ages = model.fertility.factors.ages
    [(observed,)] = rows(
        real_warehouse,
        "select sum(age * asfr) / sum(asfr) from fertility_rates where geo = ? and year = 2021",
        geo,
    )
    assert np.average(ages, weights=rates) == approx(observed, abs=0.3)
    assert rates[(ages >= 16) & (ages <= 21)].min() > 0


def test_vanellas_tempo_curve_is_found_in_his_years(fit):
    model = fit("DEU", "vanella-2017", 2016, "fertility.index.confidence=0")
    assert estimate(model, "fertility.pc1", "midpoint") == approx(2009, abs=1.5)
    assert estimate(model, "fertility.pc1", "scale") == approx(8.24, rel=0.1)
    assert abs(estimate(model, "fertility.pc1", "height")) == approx(0.618, rel=0.15)


@pytest.mark.parametrize(
    ("geo", "name", "jump_off"),
    [
        ("NOR", "vanella-2017", 2019),
        ("ESP", "vanella-2017", 1990),
        ("FRA", "vanella-deschermeier-2020", 2000),  # whose baby boom passed the bound of 1/6
        ("USA", "muns-2015", 1990),
    ],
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


def test_each_trajectory_has_its_drawn_parameters(db, rows):
    request = Request(["DEMO"], "muns-2015", horizon=1, trajectories=300, summaries_only=True)
    simulate(db, request)
    drawn = rows(
        db,
        """
        select series || '.' || parameter, count(distinct trajectory),
            (avg(drawn.value) - fitted.value) / std_error, stddev(drawn.value) / std_error
        from parameter_trajectories as drawn
        join model_parameters as fitted using (run, component, series, parameter)
        where series in ('common', 'wages') group by 1, fitted.value, std_error order by 1
        """,
    )
    names, counts, errors, spreads = zip(*drawn, strict=True)
    assert names == ("common.drift", "common.sigma", "wages.common", "wages.own")
    assert set(counts) == {300}
    assert (errors, spreads) == (approx([0] * 4, abs=0.25), approx([1] * 4, abs=0.15))


@pytest.mark.parametrize("paper", ["haerdle", "muns", "vanella"])
def test_the_queries_for_a_papers_figures_can_be_run(demo_warehouse, paper):
    page = Path(__file__).parents[2] / "docs/methods/papers" / f"{paper}.md"
    queries = re.findall(r"`((?:from|select) [^`]*)`", page.read_text("utf-8"))
    assert len(queries) >= 3
    with reading(demo_warehouse) as connection:
        assert all(connection.sql(query).columns for query in queries)
