"""The keys that make the papers' methods usable on other data, and that meet their results."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from statsmodels.regression.quantile_regression import QuantReg

from cohortcast.sim.components.fertility import fit_fertility
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.indices.trends import fit_trend
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.warehouse.errors import UserError
from engine import made_up
from spec_text import load_spec

VANELLA = "vanella-deschermeier-2020"
YEARS = np.arange(2000, 2025)
AIMED = (
    "migration.indices.pc1=unset",
    "migration.aim={index = 'pc1', year = 2030, median = 60_000, above_zero = 0.8}",
)


def fertility_of(name, *settings, times=1.0):
    spec = load_spec(name, "DEMO", settings)
    past = made_up.past(fertility_rates=lambda rates: rates.with_columns(pl.col("asfr") * times))
    factors = fit_fertility(spec.fertility, spec.sex_ratio, past).factors
    return factors, " ".join(note.text for note in past.notes)


def last_observed(factors):
    paths = {index.full_name: index.values[-1:, None] for index in factors.indices}
    return factors.rates(paths, Streams(1, "", 0), slice(0, 1))[:, 0, 0, 0]


def test_a_crisis_does_not_lift_a_robust_line():
    values = 10 + 2.0 * (YEARS - 2024) + np.random.default_rng(0).normal(0, 1, len(YEARS))
    values[-6:-3] += [40, 90, 30]
    plain, robust = (
        fit_trend(YEARS, values, None, IndexSpec(trend="linear", robust=robust), print).values
        for robust in (False, True)
    )
    expected = QuantReg(values, np.vander(YEARS - 2024, 2)).fit().params
    assert [robust["slope"], robust["intercept"]] == approx(expected, abs=0.1)
    assert plain["intercept"] > 20 > 12 > robust["intercept"]


def test_the_bound_rises_above_rates_that_pass_it():
    with pytest.raises(UserError, match="not below the logit's upper bound"):
        fertility_of(VANELLA, "fertility.headroom=unset", times=2)
    factors, notes = fertility_of(VANELLA, times=2)
    observed = 2 * made_up.tables("DEMO")["fertility_rates"].filter(year=2019)["asfr"]
    assert "upper bound is raised from 0.167" in notes
    assert last_observed(factors).max() == approx(observed.max(), rel=1e-4)


def test_the_bound_stays_where_rates_keep_clear_of_it():
    factors, notes = fertility_of(VANELLA, times=0.8)
    assert factors.link.bounds == (0, 1 / 6) and "bound" not in notes


def test_a_jump_in_mothers_ages_is_noted():
    assert "starts with a jump" in fertility_of("haerdle-2009", "fertility.start=fitted")[1]
    assert "jump" not in fertility_of("haerdle-2009")[1]


def test_proportional_slopes_keep_the_recent_pattern_at_any_total():
    factors, _ = fertility_of("muns-2015", "fertility.noise=false")
    recent = made_up.tables("DEMO")["fertility_rates"].filter(pl.col("year") >= 2018)
    at_18, at_30 = (recent.filter(age=age)["asfr"].sum() for age in (18, 30))
    paths = {"fertility.total": np.array([[-1.0, 0.0, 1.0]])}
    rates = factors.rates(paths, Streams(1, "", 0), slice(0, 1))[:, 0, 0]
    assert rates[18 - 15] / rates[30 - 15] == approx(at_18 / at_30, rel=1e-4)


@pytest.mark.parametrize("covariance", ["full", "diagonal"])
def test_noise_has_the_covariances_of_the_last_residuals(covariance):
    factors, _ = fertility_of("muns-2015", f"fertility.noise_covariance={covariance}")
    calm = {"fertility.total": np.zeros((80, 250))}
    drawn = factors.rates(calm, Streams(1, "", 0), slice(0, 80)).reshape(len(factors.ages), -1)
    expected = np.cov(factors.residuals[:, 0, -10:])
    if covariance == "diagonal":
        expected = np.diag(np.diag(expected))
    assert_allclose(np.cov(drawn), expected, atol=0.04 * expected.max())


def test_the_drawn_parameters_are_those_that_move_the_paths():
    values = np.cumsum(np.random.default_rng(1).normal(1, 1, len(YEARS)))
    spec = IndexSpec(drift=True, parameter_uncertainty=True)
    process = fit_process(Index("mortality", "k", YEARS, values), spec, None, print)
    drawn, streams = process.drawn(Streams(1, "", 0)), Streams(1, "", 0)
    paths = process.simulate(np.ones((1, 250)), streams)
    assert drawn["drift"].std() > 0.1
    assert paths[0] == approx(values[-1] + drawn["drift"] + drawn["sigma"])


def test_an_aim_gives_its_median_and_its_chance():
    aims = *AIMED, "fertility.aim={index = 'pc2', year = 2030, median = 1.7}"
    simulation = made_up.simulation(VANELLA, "fertility.indices.pc2=unset", *aims, horizon=11)
    blocks = [simulation.block(number).indicators() for number in range(8)]
    net, tfr = (np.hstack([one[name][-1] for one in blocks]) for name in ("net_migrants", "tfr"))
    assert np.median(net) == approx(60_000, abs=6000)
    assert np.mean(net > 0) == approx(0.8, abs=0.03)
    assert np.median(tfr) == approx(1.7, abs=0.02)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("index=pc2", "needs an index pc2 that is a random walk"),
        ("year=2010", "is for 2010, but the fit reaches 2019"),
        ("median=1", "cannot be met by moving pc1"),  # the other indices alone vary by more
        ("median=-5", "over 0.5 for a positive median"),
    ],
)
def test_an_aim_that_cannot_be_met_is_refused(change, message):
    with pytest.raises(UserError, match=message):
        made_up.model(VANELLA, *AIMED, f"migration.aim.{change}")
