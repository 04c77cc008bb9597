"""The TFR of the default model: its transition, its low level, shocks and small areas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.indices.state_space import STATES
from cohortcast.sim.indices.transition import Draws, TransitionSpace
from engine import made_up
from engine.mothers import VILLAGE, area, forecast, median, schedule
from spec_text import load_spec

STRUCTURAL = load_spec("default").fertility.index.structural


def tfr(totals, horizon):
    return forecast(area(schedule(totals)), horizon).tfr


def test_an_area_that_falls_at_the_usual_pace_goes_on_at_it():
    pace = STRUCTURAL.transition.pace
    logs = np.log(5.8) - pace * np.arange(20)
    model = TransitionSpace(STRUCTURAL)
    shapes = [(), (len(STATES),), (), *[(5,)] * 4]
    calm = Draws(*(np.zeros((*shape, 1, 1)) for shape in shapes))
    paths = model.paths(model.filter(1990, logs[:15]).at(slice(-1, None)), calm)
    assert_allclose(paths[:, 0, 0], logs[15:], atol=0.003)


def test_the_pace_follows_the_areas_own_past():
    fast, usual, stalled = (
        median(tfr(np.geomspace(start, 4, 20), 10))[-1] for start in (8, 6.2, 4)
    )
    assert fast < 0.95 * usual
    assert 1.1 * usual < stalled < 4


def test_a_transition_that_has_not_begun_may_wait_but_comes():
    paths = tfr(np.full(30, 7.4), 100)
    assert median(paths)[9] > 6.8
    assert np.mean(paths[19] > 7) > 0.2
    assert np.mean(paths[19] < 6) > 0.1
    assert median(paths)[-1] < 2.5


def test_very_low_fertility_may_stay_and_the_long_run_is_wide():
    assert np.mean(tfr(np.full(30, 1.0), 50)[-1] < 1) > 0.15
    lower, upper = np.quantile(tfr(np.full(30, 1.6), 80)[-1], [0.025, 0.975])
    assert lower < 1.05
    assert 2.05 < upper < 3


def test_a_longer_horizon_keeps_the_earlier_years():
    past = schedule(np.geomspace(5, 3, 20))
    short, long = (forecast(area(past), horizon).rates for horizon in (5, 40))
    assert_allclose(short, long[:, :5], rtol=1e-3, atol=1e-7)


@pytest.mark.parametrize("years", [[-1], [-2], [-4], [-3, -2], [-5, -4, -3]])
@pytest.mark.parametrize("loss", [0.15, 0.4])
def test_a_war_enters_neither_the_level_nor_the_ages(years, loss):
    peace = schedule(np.full(30, 1.6))
    war = peace.copy()
    war[:18, years] *= 1 - 2 * loss  # it is the young who put births off
    after_peace, after_war = (forecast(area(rates), 15) for rates in (peace, war))
    assert_allclose(median(after_war.tfr)[7:], median(after_peace.tfr)[7:], rtol=0.03)
    assert_allclose(median(after_war.mean_age)[7:], median(after_peace.mean_age)[7:], atol=0.2)
    assert_allclose(after_war.rates[:, 9].mean(-1), after_peace.rates[:, 9].mean(-1), atol=0.004)


@pytest.mark.long
def test_villages_start_from_their_level_and_know_how_unsure_it_is():
    rates = schedule(np.full(15, 1.5))
    starts = [forecast(area(rates, VILLAGE, seed)).tfr[0] for seed in range(60)]
    lower, middle, upper = np.quantile(starts, [0.1, 0.5, 0.9], axis=1)
    # One year's TFR has a standard error of 0.35, and that of all years together 0.09.
    assert middle.mean() == pytest.approx(1.5, abs=0.04)
    assert middle.std() < 0.15
    assert 0.7 < np.mean((lower < 1.5) & (upper > 1.5)) < 0.97


def test_a_year_without_births_is_no_obstacle():
    rates = schedule(np.full(15, 1.5))
    rates[:, -1] = 0
    assert 1.1 < median(forecast(area(rates, 3), 8).tfr)[-1] < 1.6


@pytest.mark.parametrize("years", [1, 2, 3, 6])
def test_a_short_series_starts_where_it_ends(years):
    paths = forecast(area(schedule(np.full(years, 2.4), 28)))
    assert median(paths.tfr)[0] == pytest.approx(2.4, rel=0.025)
    assert median(paths.mean_age)[0] == pytest.approx(28, abs=0.15)


def test_the_long_run_level_can_be_set():
    settings = ["fertility.index.structural.mean=0.7", "fertility.index.structural.mean_sd=0"]
    paths = forecast(area(schedule(np.full(30, 2.0))), 60, settings=settings)
    assert median(paths.tfr)[-1] == pytest.approx(2.0, rel=0.06)


@pytest.mark.parametrize(
    "settings",
    [
        ["fertility.index.process=ar1", "fertility.index.pin.mean=0.5"],
        ["fertility.index.process=random_walk", "fertility.index.drift=true"],
        ["fertility.index.process=ar1", "fertility.age_model=profile"],
        ["fertility.by_child_sex=true", "fertility.index.process=random_walk"],
        ["fertility.index.structural.transition=unset", "fertility.area=DEMO2"],
        ["fertility.start=observed", "fertility.noise=true", "fertility.ages=[15, 49]"],
        ["fertility.last_year=2015", "fertility.shape_years=5"],
    ],
)
def test_changes_to_the_spec_still_start_near_the_data(settings):
    paths = made_up.simulation("default", *settings, horizon=2).block(0).fertility
    assert median(paths.tfr)[0] == pytest.approx(1.6, abs=0.2)


def test_a_transition_without_the_log_is_left_out_with_a_note():
    settings = ["fertility.index.transform=identity", "fertility.index.structural.mean=1.5"]
    past = made_up.past()
    fit_model(load_spec("default", "", settings), past)
    assert any("has no transition" in note.text for note in past.notes)
