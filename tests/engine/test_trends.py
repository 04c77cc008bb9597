import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.special import expit

from engine.series import central_path, fit, index, paths, values, walk

TIME = np.arange(50)


def noise(length=50, sigma=1.0, seed=0):
    return np.random.default_rng(seed).normal(0, sigma, length)


def s_curve(time, midpoint=22):
    return 3 - 20 * expit((time - midpoint) / 6)


def test_a_line_and_a_cycle_are_recovered_and_go_on():
    def true(time):
        return 2 + 0.5 * time + 3 * np.sin(2 * np.pi * time / 9)

    process = fit(true(TIME) + noise(sigma=0.02), process="white_noise", trend="linear", cycle=True)
    assert values(process)["period"] == 9
    assert_allclose(central_path(process, 20), true(np.arange(50, 70)), atol=0.05)


def test_damping_fades_each_years_move_of_the_line_and_the_cycle():
    series = 0.5 * TIME + 3 * np.sin(TIME) + noise()
    whole, damped = (
        np.diff(central_path(fit(series, trend="linear", cycle=True, damping=damping), 15),
                prepend=series[-1])
        for damping in (1, 0.7)
    )  # fmt: skip
    assert_allclose(damped, whole * 0.7 ** np.arange(1, 16), atol=1e-9)


def test_a_wave_longer_than_half_the_data_is_no_cycle():
    assert values(fit(np.sin(TIME[:18] / 2.7), trend="linear", cycle=True))["period"] <= 9


def test_the_error_of_a_slope_allows_for_noise_that_accumulates():
    slopes = [fit(walk(30, seed), trend="linear").estimates()["slope"] for seed in range(30)]
    # The variance of a random walk's least-squares slope tends to 6 / 5n.
    assert np.mean([slope.std_error for slope in slopes]) == approx(np.sqrt(1.2 / 30), rel=0.08)


def test_an_uncertain_line_gives_the_textbook_prediction_interval():
    process = fit(noise(20), process="white_noise", trend="linear", parameter_uncertainty=True)
    leverage = 1 / 20 + (np.arange(20, 50) - 9.5) ** 2 / np.sum((TIME[:20] - 9.5) ** 2)
    expected = values(process)["sigma"] * np.sqrt(np.exp(1 / 20) + leverage)
    assert_allclose(paths(process, 30).std(axis=1), expected, rtol=0.05)


def test_a_logistic_trend_is_recovered_and_levels_off():
    notes = []
    process = fit(s_curve(TIME) + walk(50, sigma=0.03), notes=notes, trend="logistic")
    fitted = values(process)
    assert [fitted["height"], fitted["scale"]] == approx([-20, 6], rel=0.03)
    assert fitted["midpoint"] == approx(1922, abs=0.3)
    assert central_path(process, 100)[-1] == approx(-17, abs=0.4)
    assert not notes


@pytest.mark.parametrize(
    ("series", "reason", "taken"),
    [
        (s_curve(TIME[:8]), "only 8 years", "its mean annual change"),
        (noise(), "less than half of the variance", "no trend"),
        (s_curve(TIME, 60) + noise(sigma=0.01), "not begun to level off", "its mean annual change"),
        (s_curve(TIME, 45) + walk(50, sigma=0.2), "do not determine", "its mean annual change"),
    ],
)
def test_an_unidentified_logistic_trend_is_reported_with_its_fallback(series, reason, taken):
    notes = []
    process = fit(series, notes=notes, trend="logistic")
    [note] = notes
    assert reason in note
    assert f"so {taken} is used" in note
    change = np.diff(series).mean() * (taken != "no trend")
    assert_allclose(central_path(process, 30), series[-1] + change * np.arange(1, 31), atol=1e-8)


@pytest.mark.long
def test_a_drifting_walk_seldom_passes_for_a_logistic_curve():
    def accepted(confidence):
        walks = (walk(40, seed, drift=1) for seed in range(30))
        fits = (fit(series, trend="logistic", confidence=confidence) for series in walks)
        return np.mean(["height" in process.estimates() for process in fits])

    assert accepted(0.95) <= 0.1 < accepted(0)


def test_a_pinned_curve_is_used_untested():
    pin = {"midpoint": 1960, "scale": 6}
    process = fit(s_curve(TIME, 60), trend="logistic", pin=pin)
    assert central_path(process, 200)[-1] == approx(-17)


def test_the_fallback_keeps_the_cycle_and_the_driver():
    driver = noise(seed=1)
    series = TIME + 2 * np.sin(2 * np.pi * TIME / 8) + 3 * driver + walk(50, sigma=0.1)
    spec = {"trend": "logistic", "cycle": True, "driver": "test.x"}
    fitted = values(fit(series, index(driver, first_year=1899), **spec))
    assert [fitted["slope"], fitted["period"], fitted["beta"]] == approx([1, 8, 3], rel=0.03)


def test_a_trend_can_start_at_the_last_turning_point():
    series = np.abs(TIME - 30.0) + noise(sigma=0.01)
    fitted = values(fit(series, trend="linear", since_turning_point=True))
    assert (fitted["first_year"], fitted["slope"]) == (1930, approx(1, abs=0.01))


def test_a_driver_acts_a_year_later():
    driver = noise(seed=1)
    series = 1 - 2 * np.roll(driver, 1) + noise(sigma=0.01)
    process = fit(series, index(driver), process="white_noise", driver="test.x")
    assert values(process)["first_year"] == 1901
    assert_allclose(central_path(process, 2, np.array([[0.0], [5.0]])), [1, -9], atol=0.03)
