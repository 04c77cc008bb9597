"""Chance in births and deaths, and the path without any."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.core.streams import Streams
from cohortcast.sim.engine.assumptions import Adjustments
from cohortcast.sim.engine.chance import Chance
from cohortcast.sim.engine.given import Given
from cohortcast.sim.engine.simulation import Simulation
from engine import made_up

CALM = [f"{part}.index.process=constant" for part in ("mortality", "fertility")]


def town(persons, *settings):
    model = made_up.model("naive", "migration.data=none", *CALM, *settings)
    return Simulation(replace(model, start=model.start * persons / model.start.sum()), 3, 1)


def indicators(simulation, blocks=8):
    each = [simulation.block(number).indicators() for number in range(blocks)]
    return {name: np.hstack([one[name] for one in each]) for name in each[0]}


def test_a_towns_counts_vary_as_poissons_about_what_its_rates_give():
    drawn = indicators(town(20_000, "chance_below=1e6"))
    expected = indicators(town(20_000), blocks=1)
    for name in ("births", "deaths"):
        mean = expected[name][0].mean()
        assert drawn[name][0].mean() == pytest.approx(mean, abs=3 * np.sqrt(mean / 2000))
        assert drawn[name][0].var() == pytest.approx(mean, rel=0.15)
    assert_allclose(
        drawn["tfr"][0] / drawn["births"][0],
        expected["tfr"][0, 0] / expected["births"][0, 0],
        rtol=0.01,
    )
    assert drawn["e0_male"][0].mean() == pytest.approx(expected["e0_male"][0, 0], abs=0.1)
    # Chiang's standard error is about a year for 10,000 men.
    assert 0.7 < drawn["e0_male"][0].std() < 1.5
    flows = drawn["births"] - drawn["deaths"]
    assert_allclose(np.diff(drawn["population"], axis=0), flows, atol=0.02)


def test_a_fraction_of_a_person_dies_with_the_right_chance():
    chance = Chance(Streams(1, "X", 0), np.full((111, 2, 1, 1), 0.7, np.float32), Given())
    survived = chance.survival(slice(0, None), 0, np.full((111, 2, 250), 0.3))
    assert set(np.unique(survived)) == {0, 1}
    assert survived.mean() == pytest.approx(0.7, abs=0.006)


def test_a_large_area_draws_nothing():
    assert_array_equal(
        indicators(town(2e6, "chance_below=1e6"), 1)["deaths"], indicators(town(2e6), 1)["deaths"]
    )


@pytest.mark.parametrize("name", ["default", "haerdle-2009", "muns-2015", "vanella-2017"])
def test_the_central_path_has_no_chance_and_lies_amid_the_others(name):
    simulation = made_up.simulation(name)
    central = replace(simulation, is_central=True)
    one, other = central.block(0).indicators(), replace(central, seed=2).block(0).indicators()
    drawn = simulation.block(0).indicators()
    for indicator in ("population", "tfr", "e0_female"):
        assert_allclose(one[indicator], other[indicator][:, :1] + 0 * one[indicator], rtol=1e-5)
        assert 0.3 < np.mean(drawn[indicator][-1] < one[indicator][-1, 0]) < 0.7


def test_an_assumed_year_takes_the_chance_out_of_that_year_alone():
    path = np.array([np.nan, 1.5, np.nan])
    assumed = replace(town(5000, "chance_below=1e6"), adjustments=Adjustments(paths={"tfr": path}))
    tfr = assumed.block(0).indicators()["tfr"]
    assert_allclose(tfr[1], 1.5, rtol=1e-5)
    assert tfr[0].std() > 0.1
