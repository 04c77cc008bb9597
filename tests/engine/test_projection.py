import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.components.fertility import FertilityPaths
from cohortcast.sim.components.migration_linear import LinearPaths
from cohortcast.sim.core.arrays import BLOCK
from cohortcast.sim.core.indicators import stock_indicators
from cohortcast.sim.engine.projection import project
from engine import made_up

MODELS = ["default", "haerdle-2009", "vanella-deschermeier-2020", "vanella-2017", "muns-2015"]


def one_year(migrants, *, migration_first=False):
    """Four ages of 100, 200, 300 and 400 per sex; women aged 1 have half a child each."""

    def cells(values):
        return np.broadcast_to(np.array(values, np.float32)[:, None, None, None], (4, 2, 1, BLOCK))

    shares = np.array([0.4, 0.6])[:, None, None]
    fertility = FertilityPaths(1, np.full((1, 1, 1, 1), 0.5), shares, np.zeros(BLOCK))
    migration = LinearPaths(cells(migrants), np.zeros(0))
    start = cells([100, 200, 300, 400])[:, :, 0, 0]
    survival = cells([0.99, 0.9, 0.8, 0.5])
    return project(start, survival, fertility, migration, migration_first=migration_first)


def test_the_leslie_step_worked_by_hand():
    result = one_year([2, 10, -20, 0])
    births = 0.5 * (200 + (90 + 10)) / 2
    assert_allclose(result.population[:, 0, 1, 0], [0.4 * births * 0.99 + 2, 100, 140, 350], 1e-6)
    assert_allclose(result.births, births)
    assert_allclose(result.deaths, 0.01 * births + 2 * (10 + 40 + 350), 1e-6)


def test_the_cohort_step_exposes_migrants_to_mortality():
    result = one_year([2, 10, -20, 0], migration_first=True)
    births = 0.5 * (200 + 110 * 0.9) / 2
    assert_allclose(result.population[:, 1, 1, 0], [(0.6 * births + 2) * 0.99, 99, 144, 350], 1e-6)


def test_emigrants_that_a_cohort_lacks_come_from_the_others():
    result = one_year([0, 0, -200, 0])
    assert_array_equal(result.population[2, :, 1], 0)
    assert_allclose(result.reassigned_emigrants, 2 * (200 - 160))
    assert_allclose(result.net_migrants, -400)
    assert_allclose(result.population[:, :, 1].sum((0, 1)), 2 * (90 - 40 + 350) + 72.5 * 0.99, 1e-6)


def test_no_more_can_leave_than_there_are():
    result = one_year([0, 0, -5000, 0])
    assert_array_equal(result.population[:, :, 1], 0)
    assert_allclose(2000 + result.births - result.deaths + result.net_migrants, 0, atol=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_the_books_balance_for_150_years_and_no_cell_is_negative(name):
    block = made_up.simulation(name, horizon=150).block(0)
    values = block.indicators(block.mortality.retiree_table())
    change = values["births"] - values["deaths"] + values["net_migrants"]
    assert_allclose(values["population"][:-1] + change, values["population"][1:], rtol=2e-7, atol=1)
    assert block.projection.population.min() >= 0
    for name, indicator in values.items():
        if not name.startswith("median_age"):
            assert np.isfinite(indicator).all(), name
    # A random walk of migration can empty the area, which then has no median age.
    assert_array_equal(np.isfinite(values["median_age"]), values["population"] > 0)


def test_stock_indicators_of_a_flat_pyramid():
    population = np.zeros((111, 2, 1, 1), np.float32)
    population[:81, 0], population[:60, 1] = 10, 10
    values = {name: value.item() for name, value in stock_indicators(population).items()}
    assert values == {
        "population": 1410,
        "population_0_19": 400,
        "population_20_64": 850,
        "population_65_plus": 160,
        "population_67_plus": 140,
        "median_age": 35.25,
        "median_age_female": 40.5,
        "median_age_male": 30,
    }


def test_without_migration_the_population_is_closed():
    block = made_up.simulation("haerdle-2009", "migration.data=none").block(0)
    values = block.indicators()
    assert_array_equal(values["net_migrants"], 0)
    assert_allclose(
        np.diff(values["population"], axis=0), values["births"] - values["deaths"], atol=1
    )


def test_a_component_without_variance_adds_none_in_isolation():
    block = made_up.simulation("haerdle-2009", "migration.index.process=constant").block(0)
    spread = {
        component: block.isolated(component)[:, :, -1].sum(axis=(0, 1), dtype=float).std()
        for component in ("fertility", "mortality", "migration")
    }
    assert spread["migration"] < 1
    total = block.indicators()["population"][-1].std()
    assert np.hypot(spread["fertility"], spread["mortality"]) == pytest.approx(total, rel=0.1)
