"""The Koijen-Nijman-Werker model with Table 1 of Muns (2015)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import solve_ivp

from cohortcast.sim.economy.market import RETURNS, Market, simulate_market
from cohortcast.warehouse.errors import UserError
from spec_text import load_spec

TABLE_2 = {
    "inflation": (2.02, 1.59),
    "short_rate": (2.43, 3.29),
    "stock_return": (5.67, 18.43),
    "bond_return": (3.69, 5.92),
}


def market(*settings):
    settings = [f"economy.market.{setting}" for setting in settings]
    return Market(load_spec("muns-2015", "NLD", settings).economy.market)


def simulated(model, steps, trajectories, years=1.0):
    step, rng = model.step(years), np.random.default_rng(0)
    covariance = step.covariance[:2, :2]
    root = np.linalg.cholesky(covariance) / np.sqrt(np.diag(covariance))[:, None]
    normals = rng.normal(size=(6, steps, trajectories))
    term_shocks = np.tensordot(root, normals[:2], axes=1)
    return simulate_market(step, model.start_factors(), term_shocks, normals[2:])


def assert_mean(samples, expected):
    assert samples.mean() == approx(expected, abs=3.5 * samples.std() / np.sqrt(len(samples)))


def test_table_2_follows_from_the_closed_forms():
    for name, statistics in market().long_run_statistics().items():
        assert 100 * np.array(statistics) == approx(TABLE_2[name], abs=0.02)
    assert 100 * market().ultimate_forward_rate() == approx(4.18, abs=0.02)


def test_table_2_follows_from_simulated_paths():
    _, log_returns = simulated(market(), 120, 4000)
    for name, logs in zip(RETURNS, log_returns[:, 50:], strict=True):
        mean, deviation = np.array(TABLE_2[name]) / 100
        assert_mean(logs.mean(axis=0), np.log1p(mean))
        assert np.expm1(logs).std() == approx(deviation, rel=0.015)


def test_the_five_year_bond_and_the_term_correlation_match_the_check():
    intercept, slopes = market().bond_coefficients(5)
    assert [intercept, *slopes] == approx([-0.15536, 0.046299, 0.018230], rel=1e-4)
    covariance = market().step().covariance
    assert covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]) == approx(
        0.096, abs=5e-4
    )


@pytest.mark.parametrize("maturity", [0.25, 7.5, 100])
def test_bond_prices_solve_the_papers_differential_equations(maturity):
    spec = market().spec
    reversion = np.add(spec.mean_reversion, spec.risk_price_slopes)

    def change(_, state):
        b = state[1:]
        a_dot = -spec.short_rate_level - b @ spec.risk_price_level + b @ b / 2
        return [a_dot, *(-reversion.T @ b - spec.short_rate_slopes)]

    expected = solve_ivp(change, (0, maturity), [0, 0, 0], rtol=1e-10, atol=1e-12).y[:, -1]
    intercept, slopes = market().bond_coefficients(maturity)
    assert_allclose([intercept, *slopes], expected, rtol=1e-6)


def test_deflated_bond_and_stock_prices_are_martingales():
    """The deflator is built here, from the Brownian motions that the paths imply."""
    model, dt = market("start_yields=[0.0023, 0.0097]"), 1 / 8
    spec = model.spec
    factors, (_, cash, stocks, bonds) = simulated(model, 24, 40_000, dt)
    before, between = factors[:, :-1], (factors[:, :-1] + factors[:, 1:]) / 2
    term = np.diff(factors, axis=1) + np.tensordot(spec.mean_reversion, between, 1) * dt
    term_prices = np.tensordot(spec.risk_price_slopes, before, 1)
    term_prices += np.array(spec.risk_price_level)[:, None, None]
    # What the term factors leave of the stock's shock earns the rest of its premium.
    exposure, own = np.array(spec.stock_volatility[:2]), np.hypot(*spec.stock_volatility[2:])
    excess = stocks - cash - (spec.equity_premium - (exposure @ exposure + own**2) / 2) * dt
    own_shock = (excess - np.tensordot(exposure, term, 1)) / own
    own_price = (spec.equity_premium - np.tensordot(exposure, term_prices, 1)) / own
    assert own_shock.std() == approx(np.sqrt(dt), rel=0.005)
    shocks, prices = np.stack([*term, own_shock]), np.stack([*term_prices, own_price])
    deflator = np.exp(-np.sum(cash + np.sum(prices * shocks + prices**2 * dt / 2, axis=0), axis=0))

    def bond(maturity, state):
        intercept, slopes = model.bond_coefficients(maturity)
        return np.exp(intercept + slopes @ state)

    assert_mean(deflator * np.exp(stocks.sum(axis=0)), 1)
    assert_mean(deflator * np.exp(bonds.sum(axis=0)), 1)
    assert_mean(deflator, bond(3, model.start_factors()))
    assert_mean(deflator * bond(17, factors[:, -1]), bond(20, model.start_factors()))


def test_the_start_state_gives_the_yields_asked_for():
    model = market("start_yields=[-0.004, 0.0097]")
    for maturity, wanted in {2: -0.004, 5: 0.0097}.items():
        intercept, slopes = model.bond_coefficients(maturity)
        assert -(intercept + slopes @ model.start_factors()) / maturity == approx(wanted)


def test_a_market_with_a_fixed_short_rate_still_runs():
    _, (_, cash, _, bonds) = simulated(market("short_rate_slopes=[0, 0]"), 3, 10)
    assert_allclose([cash, bonds], 0.024, atol=1e-8)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["mean_reversion=[[-0.1, 0], [0, 0.3]]"], "must revert"),
        (["short_rate_slopes=[0, 0]", "start_yields=[0.01, 0.02]"], "do not determine"),
        (["start_yields=[0.23, 0.97]"], "less than 0.3"),
    ],
)
def test_impossible_parameters_are_explained(settings, message):
    with pytest.raises(UserError, match=message):
        market(*settings).start_factors()
