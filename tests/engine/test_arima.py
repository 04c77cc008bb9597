"""Index processes against closed forms and statsmodels' Kalman filter."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from cohortcast.sim.indices.arima import Arima
from cohortcast.sim.indices.estimation import has_unit_root
from cohortcast.warehouse.errors import UserError
from engine.series import central_path, fit, paths, values, walk


def arma(length, ar=(), ma=(), seed=0):
    shocks = np.random.default_rng(seed).normal(size=length + 100)
    return lfilter([1, *ma], [1, *-np.array(ar)], shocks)[100:]


def test_known_parameters_are_recovered_at_any_scale():
    fitted = fit(5e5 + 2e4 * arma(600, [0.7], [0.4]), process="arma").estimates()
    for name, true in {"mean": 5e5, "ar1": 0.7, "ma1": 0.4, "sigma": 2e4}.items():
        assert fitted[name].value == approx(true, abs=3 * fitted[name].std_error)
    asymptotic = np.sqrt((1 - 0.7**2) / 600) * (1 + 0.7 * 0.4) / (0.7 + 0.4)
    assert fitted["ar1"].std_error == approx(asymptotic, rel=0.15)
    assert fitted["sigma"].std_error == approx(2e4 / np.sqrt(1200), rel=0.1)


@pytest.mark.parametrize("gaps", [[], [7, 8, 27]], ids=["whole", "gaps"])
@pytest.mark.parametrize(
    ("ar", "ma"), [([0.8], []), ([0.5, 0.3], [0.4]), ([], [-0.9, 0.2]), ([0.6], [0.5, 0.3])]
)
def test_forecasts_and_innovations_are_the_kalman_filters(ar, ma, gaps):
    series = 3 + 2 * arma(30, ar, ma)
    series[0], series[gaps] = 20, np.nan  # a start far from the mean must not echo on
    lags = {f"ar{at + 1}": one for at, one in enumerate(ar)}
    lags |= {f"ma{at + 1}": one for at, one in enumerate(ma)}
    order = len(ar), 0, len(ma)
    process = fit(series, process="arma", order=order, pin={"mean": 3, **lags, "sigma": 2})
    theirs = ARIMA(series, order=order).filter([3, *ar, *ma, 4])
    forecast = theirs.get_forecast(12)
    assert_allclose(central_path(process, 12), forecast.predicted_mean, atol=1e-6)
    assert_allclose(paths(process, 12).std(axis=1), forecast.se_mean, rtol=0.1)
    errors = 2 * theirs.filter_results.standardized_forecasts_error[0]
    ours = process.innovations()
    assert_allclose(list(ours.values()), errors[np.array(list(ours)) - 1900], atol=1e-6)
    assert len(ours) == 30 - len(gaps) - len(ar)


def test_an_integrated_process_forecasts_as_statsmodels_does():
    series = np.cumsum(0.3 + arma(80, [0.5], [0.3]))
    process = fit(series, process="arima", order=(1, 1, 1), drift=True)
    forecast = ARIMA(series, order=(1, 1, 1), trend="t").fit().get_forecast(15)
    assert_allclose(central_path(process, 15), forecast.predicted_mean, atol=0.02)
    assert_allclose(paths(process, 15).std(axis=1), forecast.se_mean, rtol=0.04)


def test_a_random_walk_takes_no_step_across_a_gap():
    series = walk(40, drift=-2)
    series[20:] += 1000
    series[20] = np.nan
    steps = np.diff(series)
    fitted = values(fit(series, drift=True))
    assert fitted["drift"] == approx(np.nanmean(steps))
    assert fitted["sigma"] == approx(np.nanstd(steps, ddof=1))


def test_least_squares_is_muns_appendix_a():
    series = arma(50, [0.6])
    before, after = series[:-1], series[1:]
    [rho], [squares], *_ = np.linalg.lstsq(before[:, None], after)
    sigma = np.sqrt(squares / 48)
    fitted = fit(series, process="ar1", estimator="ols", pin={"mean": 0}).estimates()
    assert fitted["ar1"] == approx((rho, sigma / np.linalg.norm(before)))
    assert fitted["sigma"] == approx((sigma, sigma / np.sqrt(2 * 49)))


def test_the_conditional_likelihood_of_an_ar1_is_least_squares():
    series = 8 * 0.9 ** np.arange(50) + 0.2 * arma(50, [0.9])
    rho = series[1:] @ series[:-1] / (series[:-1] @ series[:-1])
    exact, conditional = (
        values(fit(series, process="ar1", estimator=estimator, pin={"mean": 0}))["ar1"]
        for estimator in ("ml", "conditional")
    )
    assert conditional == approx(rho, abs=1e-3)
    assert exact > rho + 0.05


def test_a_diverging_series_is_held_stationary_and_says_so():
    notes = []
    series = 1.05 ** np.arange(30) + 0.5 * arma(30)
    process = fit(series, notes=notes, process="ar1", estimator="ols", pin={"mean": 0})
    assert values(process)["ar1"] == 0.995
    assert "held to 0.995" in notes[0]


def test_an_index_can_revert_to_its_median():
    series = arma(40, [0.4])
    series[30] = 25
    process = fit(series, process="ar1", centre="median")
    assert central_path(process, 60)[-1] == approx(np.median(series))


@pytest.mark.parametrize("gaps", [[], [10, 11, 40]], ids=["whole", "gaps"])
def test_a_noisy_walk_is_the_exact_ima_fit(gaps):
    series = walk(70, drift=0.4) + 1.5 * arma(70, seed=1)
    series[gaps] = np.nan
    drift, ma, variance = ARIMA(np.diff(series), order=(0, 0, 1)).fit().params
    fitted = values(fit(series, process="noisy_walk", drift=True))
    assert [fitted[name] for name in ("drift", "ma1", "sigma")] == approx(
        [drift, ma, variance**0.5], abs=0.005
    )


@pytest.mark.long
def test_a_noisy_walk_does_not_pile_up_pure_noise():
    assert paths(fit(arma(60), process="noisy_walk"), 50)[-1].std() < 1.5  # a random walk: 10


@pytest.mark.long
@pytest.mark.parametrize(("ar", "d", "ma"), [([0.6], 0, []), ([], 1, []), ([], 1, [0.6])])
def test_automatic_orders_mostly_find_the_true_one_and_store_it(ar, d, ma):
    samples = (arma(150, ar, ma, seed) for seed in range(4))
    fits = (values(fit(np.cumsum(one) if d else one, process="arima")) for one in samples)
    orders = [(own["order_p"], own["order_d"], own["order_q"]) for own in fits]
    assert orders.count((len(ar), d, len(ma))) >= 3


def test_a_drift_is_never_lost_to_the_unit_root_test():
    assert "drift" in fit(arma(14), process="arima", drift=True).estimates()


@pytest.mark.long
@pytest.mark.parametrize("about_a_line", [False, True])
def test_the_unit_root_test_keeps_its_size(about_a_line):
    walks = (walk(60, seed, drift=about_a_line) for seed in range(200))
    assert np.mean([has_unit_root(one, about_a_line=about_a_line) for one in walks]) > 0.9


def test_noise_about_a_line_is_not_differenced():
    assert fit(np.arange(60) + arma(60), process="arima", trend="linear").arima.order[1] == 0


def test_a_fitted_cycle_does_not_make_a_random_walk_look_stationary():
    spec = {"process": "arima", "trend": "linear", "cycle": True}
    fits = [fit(walk(15, seed), **spec) for seed in range(12)]
    assert all(process.arima.order[1] == 1 for process in fits)
    spreads = [paths(process, 25, blocks=1)[-1].std() for process in fits]
    assert np.median(spreads) > 0.7 * np.sqrt(25)


@pytest.mark.parametrize("process", ["white_noise", "random_walk", "noisy_walk", "ar1", "arma"])
def test_the_simulated_one_step_variance_is_the_fitted_one(process):
    fitted = fit(arma(60, [0.7]), process=process)
    assert paths(fitted, 1).std() == approx(values(fitted)["sigma"], rel=0.035)


def test_an_uncertain_drift_widens_intervals_by_its_closed_form():
    series = walk(21, drift=-1)
    sigma = np.diff(series).std(ddof=1)
    certain, uncertain = (
        paths(fit(series, drift=True, parameter_uncertainty=switch), 40)[-1].std()
        for switch in (False, True)
    )
    assert certain == approx(sigma * np.sqrt(40), rel=0.035)
    # sigma's own lognormal draw adds exp(1 / n) to the mean variance of the shocks.
    assert uncertain == approx(sigma * np.sqrt(40 * np.exp(1 / 20) + 40**2 / 20), rel=0.035)


def test_drawn_parameters_have_the_estimates_covariance_and_keep_pins():
    errors = np.array([0, 0.02, 0.03, 0.01, 0.05])
    correlation = np.eye(5)
    correlation[1, 2] = correlation[2, 1] = -0.6
    arima = Arima(
        (2, 0, 1), np.array([7, 0.5, 0.2, -0.3, 2]), correlation * np.outer(errors, errors)
    )
    drawn = arima.draw_parameters(np.random.default_rng(0).normal(size=(5, 20_000)))
    assert np.all(drawn[0] == 7)
    assert_allclose(np.median(drawn, axis=1), arima.parameters, atol=0.002)
    assert_allclose(drawn[1:].std(axis=1), errors[1:], rtol=0.03)
    assert_allclose(np.corrcoef(drawn[1:]), correlation[1:, 1:], atol=0.03)


def test_draws_near_a_unit_root_stay_stationary_and_near_the_estimate():
    arima = Arima((1, 0, 0), np.array([0, 0.995, 1]), np.diag([0, 0.04, 0.5]) ** 2)
    _, rho, sigma = arima.draw_parameters(np.random.default_rng(0).normal(size=(3, 10_000)))
    assert arima.has_narrowed_draws()
    assert rho.max() < 1
    assert np.quantile(rho, 0.025) > 0.7
    assert sigma.min() > 0


def test_volatility_grows_as_the_index_falls():
    """Equation 8 of Muns (2015), with his drift of -1.9: it starts to act after 13 years."""
    pin = {"drift": -1.9, "sigma": 0.01}
    steps = np.diff(paths(fit([0.0], drift=True, pin=pin, volatility_growth=0.04), 60), axis=0)
    fall = 1.9 * np.arange(1, 60)
    assert_allclose(steps.std(axis=1), 0.01 * np.maximum(0.04 * fall, 1), rtol=0.05)


def test_a_transformed_index_stays_inside_its_bounds():
    series = 4 / (1 + np.exp(-walk(30, sigma=0.5)))
    simulated = paths(fit(series, transform="logit", bounds=(0, 4)), 30, blocks=1)
    assert 0 < simulated.min() < 0.1
    assert 3.9 < simulated.max() <= 4


def test_a_short_series_says_how_many_years_it_takes():
    with pytest.raises(UserError, match=r"has 6 usable year.*takes 8"):
        fit(arma(6), process="arma")
