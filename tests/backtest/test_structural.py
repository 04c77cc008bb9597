"""The structural process, against Gaussian conditioning written out in full."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.gains import Gains
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.indices.state_space import StateSpace
from cohortcast.sim.spec.index import IndexSpec, StructuralSpec
from cohortcast.warehouse.errors import UserError
from spec_text import load_spec

# With next to no noise and no adaptation, the model is an ordinary Gaussian process.
GAUSSIAN = {
    "mean": 1, "mean_sd": 2, "drift": -0.1, "drift_sd": 0.05,
    "slow_persistence": 0.9, "slow_sd": 0.3,
    "swing_persistence": 0.8, "swing_momentum": 0.5, "swing_sd": 0.2,
    "noise_sd": 1e-6,
}  # fmt: skip
PAST, FUTURE = 15, 10
YEARS = np.arange(2005, 2005 + PAST)
VALUES = np.random.default_rng(1).normal(0, 0.4, PAST).cumsum()
KNOWN = np.setdiff1d(np.arange(PAST), [4, 12, 13])


def conditional_on_known_years(sampling=0):
    time = np.arange(PAST + FUTURE)
    slow = arma_acovf([1, -0.9], [1], len(time), sigma2=0.3**2)
    swing = arma_acovf(np.convolve([1, -0.8], [1, -0.5]), [1], len(time), sigma2=0.2**2)
    mean, covariance = (
        1 - 0.1 * time,
        2**2 + 0.05**2 * np.outer(time, time) + toeplitz(slow + swing),
    )
    observed = covariance[np.ix_(KNOWN, KNOWN)] + sampling * np.eye(len(KNOWN))
    weights = covariance[PAST:, KNOWN] @ np.linalg.inv(observed)
    return (
        mean[PAST:] + weights @ (VALUES[KNOWN] - mean[KNOWN]),
        covariance[PAST:, PAST:] - weights @ covariance[KNOWN, PAST:],
    )


def paths(parameter_uncertainty=True, **changes):
    spec = IndexSpec(
        process="structural",
        structural=GAUSSIAN | changes,
        parameter_uncertainty=parameter_uncertainty,
    )
    process = fit_process(Index("test", "x", YEARS[KNOWN], VALUES[KNOWN]), spec, None, print)
    blocks = [Streams(1, "A", number) for number in range(80)]
    return np.hstack([process.simulate(one.normal("shocks", FUTURE), one) for one in blocks])


def forecast(values, **spec):
    model = StateSpace(StructuralSpec(**spec))
    filtered = model.filter(2022 - len(values), np.asarray(values, float))
    mean, covariance = model.forecast(filtered.at(slice(-1, None)), 20)
    return mean[0], np.sqrt(np.diag(covariance[0]))


def test_the_filter_gives_the_conditional_distribution_across_gaps():
    model = StateSpace(StructuralSpec(**GAUSSIAN))
    filtered = model.filter(2005, np.where(np.isin(range(PAST), KNOWN), VALUES, np.nan))
    mean, covariance = model.forecast(filtered.at(slice(-1, None)), FUTURE)
    expected_mean, expected_covariance = conditional_on_known_years()
    assert_allclose(mean[0], expected_mean, atol=1e-7)
    assert_allclose(covariance[0], expected_covariance, atol=1e-7)


@pytest.mark.parametrize("transform", ["identity", "log"])
def test_sampling_error_blurs_the_past_and_is_not_simulated_again(transform):
    sampling = np.linspace(0.1, 0.6, len(KNOWN))
    values = np.exp(VALUES[KNOWN]) if transform == "log" else VALUES[KNOWN]
    own_units = sampling * values**2 if transform == "log" else sampling
    index = Index("test", "x", YEARS[KNOWN], values, sampling_variances=own_units)
    spec = IndexSpec(process="structural", structural=GAUSSIAN, transform=transform)
    process = fit_process(index, spec, None, print)
    mean, covariance = process.model.forecast(process.filtered.at(slice(-1, None)), FUTURE)
    expected_mean, expected_covariance = conditional_on_known_years(sampling)
    assert_allclose(mean[0], expected_mean, atol=1e-6)
    assert_allclose(covariance[0], expected_covariance, atol=1e-6)


def test_sampling_error_is_not_taken_for_volatility():
    rng = np.random.default_rng(2)
    values = rng.normal(0, np.hypot(1, 2), (60, 400))
    model = StateSpace(StructuralSpec(noise_sd=1))
    told = model.filter(1960, values, np.full_like(values, 2**2)).variance_ratios[-1]
    assert told.mean() == pytest.approx(1, abs=0.1)
    assert model.filter(1960, values).variance_ratios[-1].mean() > 4


def test_areas_filtered_together_are_filtered_as_alone():
    model = StateSpace(StructuralSpec(**GAUSSIAN, adaptation=1, outlier=2, shock_years=[2010]))
    areas = np.stack([VALUES, np.where(np.isin(range(PAST), KNOWN), 5 * VALUES, np.nan)], axis=1)
    together = model.filter(2005, areas)
    for at, values in enumerate(areas.T):
        assert_allclose(together.states[:, at], model.filter(2005, values).states, atol=1e-9)


def test_simulated_paths_have_that_distribution():
    simulated, (mean, covariance) = paths(), conditional_on_known_years()
    assert_allclose(simulated.mean(axis=1), mean, atol=0.04)
    assert_allclose(np.cov(simulated), covariance, rtol=0.1, atol=0.01)


def test_a_spread_of_volatility_gives_the_moments_of_a_lognormal_mixture():
    mean, covariance = conditional_on_known_years()
    errors = (paths(volatility_spread=0.3)[-1] - mean[-1]) / np.sqrt(covariance[-1, -1])
    assert np.mean(errors**2) == pytest.approx(np.exp(2 * 0.3**2), rel=0.05)
    assert np.mean(errors**4) == pytest.approx(3 * np.exp(8 * 0.3**2), rel=0.15)


def test_without_parameter_uncertainty_the_first_year_has_only_its_own_shocks():
    first_year = paths(parameter_uncertainty=False, volatility_spread=0.5)[0]
    assert first_year.std() == pytest.approx(np.hypot(0.3, 0.2), rel=0.02)


def test_an_outlier_in_the_last_year_fades():
    walk = {"mean_sd": 10, "slow_persistence": 0.99, "slow_sd": 1, "noise_sd": 0.1}
    spiked = [0] * 30 + [30]
    assert forecast(spiked, **walk)[0][10] > 25
    mean, sd = forecast(spiked, **walk, outlier=3)
    assert mean[0] == pytest.approx(15, abs=0.5)
    assert abs(mean[10]) < 0.5
    assert sd[[0, 1]] == pytest.approx([30, 15], rel=0.02)


def test_shock_years_do_not_set_the_trend():
    spec = load_spec("default-2026").mortality.index.structural.model_dump()
    steady = -0.02 * np.arange(40)
    pandemic = steady + np.append(np.zeros(38), [0.05, 0.08])
    calm = forecast(steady, **spec)[0][-1]
    assert forecast(pandemic, **spec)[0][-1] == pytest.approx(calm, abs=0.02)
    assert forecast(pandemic, **spec | {"shock_years": ()})[0][-1] > calm + 0.1


@pytest.mark.parametrize(("limit", "widening"), [(None, 4), (2, 2)])
def test_a_volatile_series_widens_its_intervals_up_to_the_limit(limit, widening):
    walk = {"swing_persistence": 0.999, "swing_sd": 1, "noise_sd": 1e-3, "adaptation": 1}
    # Steps of exactly 4, against the spec's 1. The spec keeps the weight of 3 years in 28.
    _, sd = forecast([0, 4] * 150, **walk, adaptation_limit=limit)
    assert sd[0] == pytest.approx(min(widening, np.sqrt((3 + 25 * 4**2) / 28)), rel=0.01)


@pytest.mark.parametrize(
    ("model", "setting", "message"),
    [
        ("textbook", "mortality.index={process='structural', drift=false}", "needs the table"),
        ("default-2026", "fertility.index.trend=linear", "takes no trend"),
        (
            "default-2026",
            "fertility.index.structural.swing_momentum=1",
            "less than or equal to 0.999",
        ),
        ("default-2026", "fertility.index.structural.slow_s=1", "Did you mean 'slow_sd'"),
        ("default-2026", "fertility.age_model=standard", "no age model .standard. for fertility"),
        ("default-2026", "migration.data=gross", "net migration of all nationalities"),
        ("default", "mortality.noise=true", "no noise"),
        ("default", "mortality.taper_ages=[90, 80]", "rising pair"),
    ],
)
def test_a_contradictory_spec_is_refused(model, setting, message):
    with pytest.raises(UserError, match=message):
        load_spec(model, settings=[setting])


def gains_forecast(level, years, **gains):
    """From a level that is known exactly in 2000, with no chance but that of `gains`."""
    spec = StructuralSpec(mean=level, drift=-0.02, noise_sd=1e-9, gains={"best": 0} | gains)
    model = Gains(spec)
    mean, covariance = model.forecast(model.filter(2000, np.array([level])), years)
    return mean[0], np.diag(covariance[0])


def test_a_lag_behind_the_best_areas_closes_geometrically():
    ahead = np.arange(1, 31)
    assert_allclose(gains_forecast(1.0, 30, catch_up=0.05)[0], -0.02 * ahead + 0.95**ahead)


def test_the_drift_depends_on_the_level():
    mean, _ = gains_forecast(1.0, 100, levels=[0, 0.5], level_drifts=[0.01, 0])
    assert np.diff(mean)[[0, -1]] == pytest.approx([-0.02, -0.01])


def test_changes_of_the_drift_add_up():
    _, variances = gains_forecast(0.0, 3, drift_change_sd=0.1, drift_persistence=0.5)
    assert_allclose(variances, 0.1**2 * np.cumsum(np.square([1, 1.5, 1.75])))
