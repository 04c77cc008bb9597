import numpy as np
import pytest
from statsmodels.tsa import stattools

from cohortcast.sim.indices.diagnostics import diagnose, stationarity_test, unit_root_test
from engine.made_up import autoregression

pytestmark = pytest.mark.filterwarnings("ignore:The test statistic is outside")

SERIES = [
    pytest.param(
        1e4 * (3 + autoregression(np.random.default_rng(length), length, weight, 1)),
        id=f"{length}-{weight}",
    )
    for length in (7, 18, 31, 60)
    for weight in (-0.5, 0.3, 0.9, 1.02)
]


@pytest.mark.parametrize("series", SERIES)
@pytest.mark.parametrize("regression", ["c", "ct"])
def test_the_unit_root_test_agrees_with_statsmodels(series, regression):
    about_a_line = regression == "ct"
    longest = min(int((len(series) - 1) ** (1 / 3)), len(series) // 2 - 2 - about_a_line)
    statistic, p_value, lags, *_ = stattools.adfuller(
        series, longest, regression, result_object=False
    )
    ours = unit_root_test(series, about_a_line=about_a_line)
    assert (ours.lag, ours.statistic) == (lags, pytest.approx(statistic))
    assert ours.p_value == pytest.approx(p_value, abs=1e-6 if 0 < p_value < 1 else 0.005)


@pytest.mark.parametrize("series", SERIES)
@pytest.mark.parametrize(("test", "regression"), [("kpss", "c"), ("kpss_trend", "ct")])
def test_kpss_agrees_with_statsmodels(series, test, regression):
    [kpss] = [one for one in diagnose(series) if one.test == test]
    expected = stattools.kpss(series, regression, kpss.lag, result_object=False)[:2]
    assert (kpss.statistic, kpss.p_value) == pytest.approx(expected)


def test_a_straight_line_has_no_test_about_a_line():
    assert np.isnan(stationarity_test(np.arange(20.0), about_a_line=True).statistic)


@pytest.mark.parametrize("series", SERIES)
def test_the_autocorrelations_agree_with_statsmodels(series):
    correlations = [one for one in diagnose(series) if one.test in ("acf", "pacf")]
    lags = len(correlations) // 2
    acf, pacf = stattools.acf(series, nlags=lags), stattools.pacf(series, lags, method="ywm")
    assert [one.statistic for one in correlations] == pytest.approx([*acf[1:], *pacf[1:]])


def test_a_flat_or_short_series_has_no_diagnostics():
    assert diagnose(np.ones(30)) == diagnose(np.array([1.0, 3, 2, np.nan, np.nan, 5])) == []
