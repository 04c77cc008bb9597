import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.core.streams import Streams
from engine import made_up


def indicators(name, *settings, block=0, **options):
    return made_up.simulation(name, *settings, **options).block(block).indicators()


def test_the_seed_and_the_block_decide_the_draws():
    first = indicators("default")["population"]
    assert_array_equal(indicators("default")["population"], first)
    assert np.all(indicators("default", seed=2)["population"][-1] != first[-1])
    assert np.all(indicators("default", block=1)["population"][-1] != first[-1])


@pytest.mark.parametrize("name", ["default", "vanella-2017", "muns-2015"])
def test_a_longer_horizon_continues_the_same_trajectories(name):
    short, long = indicators(name, horizon=8), indicators(name, horizon=20)
    for indicator, values in short.items():
        assert_allclose(long[indicator][: len(values)], values, rtol=1e-5, atol=1e-7)


def test_changing_one_component_leaves_the_others_draws_alone():
    base, changed = (
        indicators("haerdle-2009"),
        indicators("haerdle-2009", "fertility.last_year=2010"),
    )
    assert_array_equal(changed["e0_male"], base["e0_male"])
    assert_array_equal(changed["net_migrants"], base["net_migrants"])
    assert not np.allclose(changed["tfr"], base["tfr"])


@pytest.mark.parametrize("name", ["default", "muns-2015"])
def test_an_economy_leaves_the_demography_alone(name):
    without, with_one = (indicators(name, f"economy.enabled={on}") for on in ("false", "true"))
    assert "inflation" in with_one.keys() - without.keys()
    assert_array_equal(with_one["population"], without["population"])


@pytest.mark.parametrize("correlation", [0.0, 0.7])
def test_areas_are_as_correlated_as_asked(correlation):
    one, other = (Streams(1, geo, 0, correlation).annual_shocks("k", 5, 95) for geo in "AB")
    assert np.corrcoef(one.ravel(), other.ravel())[0, 1] == pytest.approx(correlation, abs=0.02)
    assert one.std() == pytest.approx(1, abs=0.02)
