"""Productivity, wages and the joint shocks."""

from itertools import combinations

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.economy.model import fit_economy
from cohortcast.sim.economy.productivity import fit_productivity
from cohortcast.sim.economy.wages import fit_wages
from cohortcast.sim.engine.shocks import fit_shocks, repair
from cohortcast.sim.spec.schema import ShocksSpec
from cohortcast.warehouse.errors import UserError
from engine import made_up
from spec_text import load_spec

YEARS = np.arange(1940, 2020)
LONG_RUN = np.log(1.014)


def economy(*settings):
    settings = ['productivity.pool=["A", "B"]', *settings]
    return load_spec("muns-2015", "A", [f"economy.{setting}" for setting in settings]).economy


def mean_of(series, first_lag, last_lag):
    return np.mean([np.roll(series, lag) for lag in range(first_lag, last_lag + 1)], axis=0)


def observed(wage_years=YEARS, pool="AB"):
    """From 1980, wages follow own productivity at lags 1 to 3 and the common one at 0 to 1."""
    rng = np.random.default_rng(0)
    common, own_noise, wage_noise = rng.normal(0, [[0.02], [0.005], [0.001]], (3, len(YEARS)))
    own = 1.5 * common + own_noise
    wages = 1.2 * mean_of(own, 1, 3) - 0.6 * mean_of(common, 0, 1) + wage_noise
    wages[YEARS < 1980] += 0.03
    logs = {
        ("productivity_growth", "A"): LONG_RUN + own,
        ("productivity_growth", "B"): LONG_RUN + 2 * common - own,
        ("real_wage_growth", "A"): np.log(1.005) + wages,
    }

    def fetch(query):
        frame = pl.DataFrame({"year": YEARS, "value": np.expm1(logs[query.table, query.geo])})
        kept = wage_years if query.table == "real_wage_growth" else YEARS
        return frame.filter(np.isin(YEARS, kept) & (query.geo in pool))

    return Observations("A", 2020, fetch), own, common, wages


def wages_of(spec, past):
    return fit_wages(spec.wages, fit_productivity(spec.productivity, past), past)


def test_productivity_recovers_the_common_factor_and_the_loadings():
    past, _, common, _ = observed()
    fitted = fit_productivity(economy().productivity, past)
    assert_allclose(fitted.common.values, common, atol=1e-12)
    assert fitted.loading.value == approx(1.5, abs=3 * fitted.loading.std_error)
    assert fitted.noise.value == approx(0.005, rel=0.2)
    assert sum(loading.value for loading in fitted.pool_loadings.values()) == approx(2)


def test_the_wage_search_finds_the_lags_and_leaves_out_the_old_regime():
    past, own, common, growth = observed()
    wages = wages_of(economy(), past)
    equation = wages.equation
    assert (equation.own_lags, equation.common_lags) == ((1, 3), (0, 1))
    assert [equation.own, equation.common] == approx([1.2, -0.6], abs=0.04)
    assert 1980 <= min(wages.residuals) <= 2020 - 26

    sample = min(wages.residuals) <= YEARS
    design = np.column_stack([mean_of(own, 1, 3), mean_of(common, 0, 1)])[sample]
    scores = design * (growth[sample] - design @ [equation.own, equation.common])[:, None]
    distance = np.abs(np.subtract.outer(YEARS[sample], YEARS[sample]))
    bread = np.linalg.inv(design.T @ design)
    lags = int(4 * (sample.sum() / 100) ** (2 / 9))
    newey_west = bread @ scores.T @ np.maximum(1 - distance / (lags + 1), 0) @ scores @ bread
    assert_allclose(wages.covariance, newey_west, rtol=1e-6)


def test_pinned_wages_follow_equation_17():
    wages = wages_of(economy("wages.method=pinned"), observed()[0])
    own, common, shocks = np.zeros((3, 12, 1))
    own[5], common[6], shocks[11] = 0.01, 0.01, 1
    excess = wages.simulate(own, common, shocks, None)[5:, 0] - np.log(1.005)
    expected = 1.27 * 0.002 * np.array([1, 1, 1, 1, 1, 0, 0]) + [0, 0, 0, 0, 0, 0, 0.0061]
    assert_allclose(excess, expected - 0.683 * 0.005 * np.array([0, 1, 1, 0, 0, 0, 0]), atol=1e-12)


def test_the_first_wages_remember_observed_productivity():
    block = made_up.simulation("muns-2015", "economy.wages.method=pinned", horizon=2).block(0)
    values, economy = block.indicators(), block.model.economy
    lead = block.timeline.lead
    own = (
        np.log1p(values["productivity_growth"][0]) - LONG_RUN + economy.productivity.own[-4:].sum()
    )
    common = block.paths["economy.productivity"][0] + economy.productivity.common.values[-1]
    expected = 1.27 * own / 5 - 0.683 * common / 2 + 0.0061 * block.shocks["economy.wages"][lead]
    assert_allclose(np.log1p(values["real_wage_growth"][0]), np.log(1.005) + expected, atol=1e-6)


def test_missing_wages_are_asked_for_or_replaced_with_a_note():
    past = observed(wage_years=YEARS[-10:])[0]
    with pytest.raises(UserError, match="Load the tidy measures `wage_index` and `inflation`"):
        wages_of(economy("wages.method=estimated"), past)
    assert wages_of(economy("wages.method=estimated_if_loaded"), past).equation.own == 1.27
    assert "The model's own equation is used" in past.notes[0].text


@pytest.mark.parametrize(
    ("settings", "borrowed"),
    [
        (["wages.method=pinned"], "the wage equation"),
        ([], "the long-run growth of wages"),
        (["origin=A"], None),
    ],
)
def test_an_area_is_told_when_it_gets_the_markets_and_wages_of_another(settings, borrowed):
    past = observed()[0]
    fit_economy(economy(*settings), past, parameter_uncertainty=False)
    said = [note.text.partition(",")[0] for note in past.notes if "is given" in note.text]
    assert said == [f"A is given the financial markets and {borrowed} of NLD"] * bool(borrowed)


def test_missing_productivity_is_listed():
    with pytest.raises(UserError, match=r"productivity before 2020 for B\. Load the OECD's"):
        fit_productivity(economy().productivity, observed(pool="A")[0])


def shocks(names, financial=(), residuals=None, **spec):
    notes = []
    residuals = residuals or {name: {} for name in names}
    matrix = np.array(financial).reshape(len(financial), len(financial))
    return fit_shocks(residuals, matrix, ShocksSpec(**spec), notes.append), notes


def test_simulated_shocks_have_the_correlations_of_table_3():
    upper = [
        -0.18, 0.03, 0.16, -0.13, 0.15, 0.05, -0.23, 0.06, 0.03, 0.14, 0.45, 0.33, 0.13,
        0.09, -0.06, 0.17, -0.14, 0.14, -0.40, 0.27, 0.05, -0.15, 0.02, -0.30, -0.02,
        0.18, 0.04, 0.1,
    ]  # fmt: skip
    settings = "areas=unset", 'mortality.pool=["DEMO", "DEMO1"]'
    simulation = made_up.simulation("muns-2015-published", *settings, horizon=3)
    model = simulation.model
    drawn = np.array(list(model.shocks.draw(Streams(1, "NLD", 0), 0, 200).values())).reshape(8, -1)
    assert_allclose(np.corrcoef(drawn)[np.triu_indices(8, 1)], upper, atol=0.02)
    assert_allclose(drawn.std(axis=1), 1, atol=0.015)

    block = simulation.block(0)
    values, lead = block.indicators(), block.timeline.lead
    for at in "12":  # and they are what moves the market
        moved = np.corrcoef(
            values[f"term_factor_{at}"][1], block.shocks[f"economy.term_{at}"][lead]
        )
        assert moved[0, 1] == approx(1)


def test_correlations_come_from_common_years_and_the_unknown_are_named():
    one, other = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 40).T
    residuals = {
        "a.x": dict(enumerate(one[:30])),
        "b.x": dict(enumerate(other[10:], start=10)),
        "c.x": dict(enumerate(one[25:], start=25)),
        "d.x": {},
    }
    fitted, [note] = shocks([], residuals=residuals, correlation="estimated")
    assert fitted.correlation[0, 1] == approx(np.corrcoef(one[10:30], other[10:30])[0, 1])
    assert fitted.correlation[0, 2] == 0
    assert "those of d.x; a.x with c.x" in note


def test_the_repair_is_the_formula_of_section_5_2():
    empirical = np.array([[1, 0.7, 0.7], [0.7, 1, 0.6], [0.7, 0.6, 1]])
    financial = np.array([[1, -0.3], [-0.3, 1]])
    upper = np.linalg.cholesky(empirical).T
    upper[:, 1:] @= np.linalg.inv(np.linalg.cholesky(empirical[1:, 1:]).T)
    upper[:, 1:] @= np.linalg.cholesky(financial).T
    assert_allclose(repair(empirical, financial), upper.T @ upper)


@pytest.mark.parametrize("seed", range(10))
def test_any_correlations_become_positive_definite_and_the_economy_gives_way(seed):
    demography = ["a.x", "b.x", "c.x"]
    names = [*demography, "economy.wages", "economy.p", "economy.term_1", "economy.term_2"]
    rng, pin = np.random.default_rng(seed), {name: {} for name in names}
    for one, other in list(combinations(names, 2))[:-1]:
        pin[one][other] = rng.uniform(-0.95, 0.95)
    fitted, [note] = shocks(names, [[1, 0.1], [0.1, 1]], pin=pin)
    assert "not positive definite" in note
    assert np.linalg.eigvalsh(fitted.correlation).min() > 0
    assert_allclose(np.diag(fitted.correlation), 1)
    assert fitted.correlation[-1, -2] == 0.1
    assert_array_equal(fitted.correlation[:3, :3], shocks(demography, pin=pin)[0].correlation)


@pytest.mark.parametrize("pin", [{"a": {"a": 0.5}}, {"a": {"b": 0.5}, "b": {"a": 0.2}}])
def test_contradictory_pins_are_refused(pin):
    with pytest.raises(UserError, match="contradicts itself"):
        shocks("ab", pin=pin)
