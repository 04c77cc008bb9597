"""Exact maximum likelihood for a series without gaps or moving-average terms.

statsmodels gives the same, but takes longer to import than a forecast of mortality takes to run.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Index
from cohortcast.sim.indices.arima import Arima, parameter_names
from cohortcast.sim.indices.base import Noter, Process
from cohortcast.sim.indices.estimation import SPARE_YEARS
from cohortcast.sim.indices.process import ArimaProcess, fit_process
from cohortcast.sim.spec.index import IndexSpec

MOST_STEPS = 50
PLAIN_KEYS = {"process", "order", "drift", "parameter_uncertainty"}


def fit_autoregression(index: Index, spec: IndexSpec, note: Noter) -> Process:
    """As `fit_process`, to which it leaves every case but the plain one."""
    p, d, q = order = spec.fixed_order or (0, 0, 0)
    is_plain = spec.model_dump(exclude_defaults=True).keys() <= PLAIN_KEYS and spec.drift == bool(d)
    is_whole = np.ptp(index.years) + 1 == len(index.years) > p + d + 2 + SPARE_YEARS
    arima = None
    if is_plain and is_whole and p and not q:
        arima = _estimate(np.diff(index.values, n=d), order)
    if arima is None:
        return fit_process(index, spec, None, note)
    pins = dict(zip(parameter_names(order), arima.parameters.tolist(), strict=True))
    process = fit_process(index, spec.model_copy(update={"pin": pins}), None, note)
    assert isinstance(process, ArimaProcess)
    if spec.parameter_uncertainty and arima.has_narrowed_draws():
        note(f"The index {index.name} is so near a unit root that its drawn lags are limited.")
    return replace(process, spec=spec, arima=arima)


def _estimate(series: Floats, order: tuple[int, int, int]) -> Arima | None:
    """Newton's method on the lags, with the mean and sigma profiled out. None if it fails."""
    p, count = order[0], len(series)
    columns = np.stack([series, np.ones(count)], axis=1)

    def profiled(lags: Floats) -> tuple[float, Floats, float]:
        """Minus the log-likelihood, all parameters, and the variance of the mean."""
        unit = Arima((p, 0, 0), np.array([0, *lags, 1]), np.empty(0))
        if unit.largest_roots()[0] > 1 - 1e-5:
            return np.inf, lags, np.nan
        root = np.linalg.cholesky(unit.series_covariance(p))
        later = columns[p:] - sum(
            lag * columns[p - back : -back] for back, lag in enumerate(lags, 1)
        )
        values, ones = np.vstack([np.linalg.solve(root, columns[:p]), later]).T
        mean = values @ ones / (ones @ ones)
        sigma = np.sqrt(np.mean((values - mean * ones) ** 2))
        loss = count * np.log(sigma) + np.log(np.diag(root)).sum()
        return loss, np.array([mean, *lags, sigma]), sigma**2 / (ones @ ones)

    if not series.std():
        return None
    centred = series - series.mean()
    sums = np.correlate(centred, centred, "full")[count - 1 :]
    lags = np.linalg.solve(sums[np.abs(np.subtract.outer(range(p), range(p)))], sums[1 : p + 1])
    for _ in range(MOST_STEPS):
        gradient, hessian = _derivatives(lambda at: profiled(at)[0], lags)
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).min() <= 0:
            return None
        step = -np.linalg.solve(hessian, gradient)
        loss, parameters, mean_variance = profiled(lags)
        if np.abs(step).max() < 1e-6:
            covariance = np.diag([mean_variance, *np.zeros(p), parameters[-1] ** 2 / (2 * count)])
            covariance[1:-1, 1:-1] = np.linalg.inv(hessian)
            return Arima(order, parameters, covariance)
        while profiled(lags + step)[0] > loss + 1e-9:
            step /= 2
        lags = lags + step
    return None


def _derivatives(function: Callable[[Floats], float], at: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, by central differences."""
    size = 2e-5

    def gradient(at: Floats) -> Floats:
        return np.array([function(at + one) - function(at - one) for one in steps]) / (2 * size)

    steps = size * np.eye(len(at))
    with np.errstate(invalid="ignore"):  # beside a unit root, the function is infinite
        hessian = np.array([gradient(at + one) - gradient(at - one) for one in steps]) / (2 * size)
        return gradient(at), hessian
