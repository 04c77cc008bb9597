"""Box-Jenkins diagnostics of the series that an ARMA process is fitted to.

Every run stores them, and importing statsmodels for them took a fifth of a default simulation.
So they are computed here, and the tests hold them to statsmodels' results.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from cohortcast.sim.core.arrays import Floats

FEWEST_YEARS = 6
LONGEST_LAG = 15

# MacKinnon (1994), about a constant and about a line: the range of the approximation, where it
# changes polynomial, and the two polynomials in the statistic that give the p-value's probit.
_ADF_PROBITS = (
    ((-18.83, 2.74), -1.61, (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)),
    ((-16.18, 0.70), -2.89, (3.2512, 1.6047, 0.049588), (2.5261, 0.61654, -0.37956, -0.060285)),
)
# Kwiatkowski, Phillips, Schmidt and Shin (1992), table 1, about a constant and about a line.
# P-values stop at its ends.
_KPSS_STATISTICS = ((0.347, 0.463, 0.574, 0.739), (0.119, 0.146, 0.176, 0.216))
_KPSS_P_VALUES = (0.1, 0.05, 0.025, 0.01)


class Diagnostic(NamedTuple):
    test: str
    lag: int
    statistic: float
    p_value: float


def diagnose(series: Floats) -> list[Diagnostic]:
    """Nothing for a series that is too short or flat. Gaps are closed up."""
    series = series[np.isfinite(series)]
    if len(series) < FEWEST_YEARS or not series.std():
        return []
    lags = range(1, min(LONGEST_LAG, len(series) // 2 - 1) + 1)
    acf = _autocorrelations(series - series.mean())
    return [
        unit_root_test(series),
        unit_root_test(series, about_a_line=True),
        stationarity_test(series),
        stationarity_test(series, about_a_line=True),
        *(Diagnostic("acf", lag, acf[lag], np.nan) for lag in lags),
        *(Diagnostic("pacf", lag, _partial(acf, lag), np.nan) for lag in lags),
    ]


def unit_root_test(series: Floats, *, about_a_line: bool = False) -> Diagnostic:
    """Augmented Dickey-Fuller about a constant or a line, its lags chosen by AIC."""
    name = "adf" + "_trend" * about_a_line
    if not series.std():
        return Diagnostic(name, 0, np.nan, np.nan)
    series = series / series.std()
    longest = max(min(int((len(series) - 1) ** (1 / 3)), len(series) // 2 - 2 - about_a_line), 0)
    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no statistic
        # The candidates are compared on the years that the longest leaves.
        criteria = [
            _dickey_fuller(series[longest - lags :], lags, about_a_line)[1]
            for lags in range(longest + 1)
        ]
        lags = int(np.argmin(criteria))
        statistic, _ = _dickey_fuller(series, lags, about_a_line)
    limits, change, lower, upper = _ADF_PROBITS[about_a_line]
    probit = polyval(np.clip(statistic, *limits), lower if statistic <= change else upper)
    return Diagnostic(name, lags, statistic, NormalDist().cdf(float(probit)))


def _dickey_fuller(series: Floats, lags: int, about_a_line: bool) -> tuple[float, float]:
    """The t-statistic of last year's level in a regression of the changes, and its AIC."""
    changes = np.diff(series)
    count = len(changes) - lags
    earlier = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    design = np.column_stack(
        [series[lags:-1], *earlier, np.vander(np.arange(count), 1 + about_a_line)]
    )
    inverse = np.linalg.pinv(design)
    slopes = inverse @ changes[lags:]
    squares = np.sum((changes[lags:] - design @ slopes) ** 2)
    error = np.sqrt(squares / (count - len(slopes)) * inverse[0] @ inverse[0])
    return float(slopes[0] / error), float(count * np.log(squares) + 2 * len(slopes))


def stationarity_test(series: Floats, *, about_a_line: bool = False) -> Diagnostic:
    """KPSS about a constant or a line, with Bartlett's weights for the long-run variance."""
    name, count = "kpss" + "_trend" * about_a_line, len(series)
    lags = int(4 * (count / 100) ** 0.25)
    design = np.vander(np.arange(count), 1 + about_a_line)
    residuals = series - design @ np.linalg.lstsq(design, series)[0]
    if residuals.std() <= 1e-9 * series.std():  # a perfect fit has no statistic
        return Diagnostic(name, lags, np.nan, np.nan)
    bartlett = 1 - np.arange(1, lags + 1) / (lags + 1)
    variance = residuals.var() * (1 + 2 * _autocorrelations(residuals)[1 : lags + 1] @ bartlett)
    statistic = float(np.sum(residuals.cumsum() ** 2) / count**2 / variance)
    p_value = float(np.interp(statistic, _KPSS_STATISTICS[about_a_line], _KPSS_P_VALUES))
    return Diagnostic(name, lags, statistic, p_value)


def _autocorrelations(centred: Floats) -> Floats:
    return np.correlate(centred, centred, "full")[len(centred) - 1 :] / (centred @ centred)


def _partial(acf: Floats, lag: int) -> float:
    """The last coefficient of the Yule-Walker equations of this order."""
    distances = np.abs(np.subtract.outer(np.arange(lag), np.arange(lag)))
    return float(np.linalg.solve(acf[distances], acf[1 : lag + 1])[-1])
