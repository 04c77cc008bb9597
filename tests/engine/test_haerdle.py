"""Härdle and Myšičková (2009) on real data, against the paper and an independent check."""

import shutil

import numpy as np
import pytest
from statsmodels.tsa import stattools

from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.service import Request, simulate
from cohortcast.sim.store.marts import observe
from cohortcast.warehouse.file import reading
from spec_text import load_spec

PAPERS_START = 82.31  # millions; HMD has since revised it to 80.98


@pytest.fixture(scope="module")
def paper(built_once, real_warehouse):
    def build(path):
        shutil.copy(real_warehouse, path)
        simulate(path, Request(["Germany"], "haerdle-2009-published", 2007, 50, 1500, run="paper"))

    return built_once("haerdle_run", build)


@pytest.fixture(scope="module")
def summary(paper, rows):
    def of(view, condition, columns="mean"):
        [values] = rows(paper, f"select {columns} from {view} where run = 'paper' and {condition}")
        return values if len(values) > 1 else values[0]

    return of


@pytest.fixture(scope="module")
def estimated(real_warehouse):
    """The paper's windows without its pins, from 2008 so that fertility reaches 2007."""
    settings = ["mortality.indices=unset", "fertility.index.pin=unset"]
    with reading(real_warehouse) as connection:
        past = observe(connection, "DEU", 2008)
        model = fit_model(load_spec("haerdle-2009-published", "DEU", settings), past)
    return {
        name: {key: estimate.value for key, estimate in process.estimates().items()}
        for name, process in model.processes.items()
    }


@pytest.mark.parametrize(
    ("sex", "drift", "sigma"), [("male", -1.79, 2.53), ("female", -2.14, 2.44)]
)
def test_the_mortality_index_matches_the_check(estimated, sex, drift, sigma):
    own = estimated[f"mortality.k_{sex}"]
    assert (own["drift"], own["sigma"]) == pytest.approx((drift, sigma), rel=0.02)


def test_the_fertility_process_matches_the_check(estimated):
    own = estimated["fertility.total"]
    assert (own["mean"], own["ar1"], own["ma1"]) == pytest.approx((-0.948, 0.507, 0.256), abs=0.01)
    assert own["sigma"] ** 2 == pytest.approx(0.00105, rel=0.03)


@pytest.mark.parametrize(
    ("year", "printed", "check"),
    [(2010, 82.13, 81.97), (2025, 81.44, 80.79), (2040, 79.44, 78.82), (2055, 76.02, 75.66)],
)
def test_mean_growth_is_the_papers(summary, year, printed, check):
    start = summary("forecast_quantiles", "indicator = 'population' and year = 2007")
    growth = summary("forecast_quantiles", f"indicator = 'population' and year = {year}") / start
    assert start == pytest.approx(80_981_604, abs=1)
    assert growth == pytest.approx(printed / PAPERS_START, rel=0.025)
    assert growth == pytest.approx(check / PAPERS_START, rel=0.015)


@pytest.mark.parametrize(("sex", "printed"), [("male", 83.2), ("female", 89.1)])
def test_life_expectancy_in_2056_is_the_papers(summary, sex, printed):
    e0 = summary("forecast_quantiles", f"indicator = 'e0_{sex}' and year = 2056")
    assert e0 == pytest.approx(printed, abs=0.7)


@pytest.mark.parametrize(("age", "check"), [(65, (0.51, 0.70)), (67, (0.44, 0.61))])
def test_the_old_age_ratio_in_2057_matches_the_check(summary, age, check):
    condition = f"ratio = 'old_age' and retirement_age = {age} and year = 2057"
    interval = summary("dependency_ratios", condition, "lower_95, upper_95")
    assert interval == pytest.approx(check, abs=0.025)


def test_pensions_in_2040_match_the_check(summary):
    premium = "policy = 'constant_benefit' and year = "
    assert summary("premium_rates", f"{premium} 2007") == pytest.approx(0.199)
    interval = summary("premium_rates", f"{premium} 2040", "lower_95, upper_95")
    assert interval == pytest.approx((0.270, 0.347), abs=0.012)
    benefit = summary("benefit_levels", "policy = 'constant_premium' and year = 2040")
    assert benefit == pytest.approx(1 - 0.35, abs=0.02)


def test_the_diagnostics_are_those_of_the_differenced_index(paper, rows):
    history = "select value from index_history where series = 'k_male' order by year"
    changes = np.diff(np.ravel(rows(paper, history)))
    sql = "select test, lag, statistic from model_diagnostics where series = 'k_male'"
    stored = {(test, lag): statistic for test, lag, statistic in rows(paper, sql)}
    assert stored["acf", 1] == pytest.approx(stattools.acf(changes)[1])
    assert stored["pacf", 2] == pytest.approx(stattools.pacf(changes, method="ywm")[2])
    [lags] = [lag for test, lag in stored if test == "adf"]
    adf, *_ = stattools.adfuller(changes, lags, autolag=None, result_object=False)
    assert stored["adf", lags] == pytest.approx(adf)
    [lags] = [lag for test, lag in stored if test == "kpss"]
    kpss, *_ = stattools.kpss(changes, nlags=lags, result_object=False)
    assert stored["kpss", lags] == pytest.approx(kpss)
