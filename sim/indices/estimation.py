"""Estimating ARIMA processes, and choosing their orders."""

import warnings
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.indices.arima import Arima, parameter_names
from cohortcast.sim.indices.diagnostics import unit_root_test

Order = tuple[int, int, int]
Pins = Mapping[str, float]

SPARE_YEARS = 4  # observations needed beyond one per estimated parameter
HIGHEST_AR1 = 0.995
LARGEST_ROOT = 0.99  # beyond it, a fit counts as lying on the unit circle


class FitError(Exception):
    """Completes the sentence "The index ... "."""


def estimate(series: Floats, order: Order, pins: Pins, *, conditional: bool = False) -> Arima:
    """Maximum likelihood, exact or `conditional` on the first p values. Gaps are NaN."""
    names = parameter_names(order)
    changes = _differenced(series, order[1])
    _require_length(changes, order, pins)
    if set(names) <= set(pins):
        return Arima(order, np.array([pins[name] for name in names]), np.zeros((len(names),) * 2))
    if order[0] == order[2] == 0 or not np.nanstd(changes):
        return _without_lags(changes, order, pins)
    fit = _maximum_likelihood(changes, order, pins, conditional=conditional)[0]
    if fit.largest_roots()[1] > LARGEST_ROOT:
        # On the boundary the MA weights and sigma stand in for each other, and their standard
        # errors mean nothing. So the weights are taken as known.
        known = {name: fit.estimates()[name].value for name in names if name.startswith("ma")}
        return _maximum_likelihood(changes, order, known | dict(pins), conditional=conditional)[0]
    return fit


def estimate_noisy_walk(series: Floats, pins: Pins) -> Arima:
    """A random walk observed with noise, which is an ARIMA(0, 1, 1) with ma1 from -1 to 0.

    The likelihood is exact. Its covariance matrix has the same eigenvectors for every ma1, which
    makes this fast enough for a hundred principal components.
    """
    order, changes = (0, 1, 1), np.diff(series)
    _require_length(changes, order, pins)
    if not np.nanstd(changes):
        return estimate(series, order, pins)
    at = np.flatnonzero(np.isfinite(changes))
    values, vectors = np.linalg.eigh(np.abs(np.subtract.outer(at, at)) == 1)
    ma = np.atleast_1d(pins.get("ma1", np.linspace(-1, 0, 201)))[:, None]
    precisions = 1 / (1 + ma**2 + ma * values)  # [ma1, eigenvector]
    rotated, ones = changes[at] @ vectors, vectors.sum(axis=0)
    information = precisions @ ones**2
    drifts = pins.get("drift", precisions @ (ones * rotated) / information) + 0 * information
    squares = np.sum(precisions * (rotated - np.outer(drifts, ones)) ** 2, axis=1)
    sigmas = pins.get("sigma", np.sqrt(squares / len(at))) + 0 * squares
    variances = np.maximum(sigmas**2, 1e-100)
    deviance = len(at) * np.log(variances) + squares / variances - np.log(precisions).sum(axis=1)
    best = deviance.argmin()
    errors = {
        "drift": sigmas[best] ** 2 / information[best],
        "ma1": (1 - ma[best, 0] ** 2) / len(at),
        "sigma": sigmas[best] ** 2 / (2 * len(at)),
    }
    parameters = np.array([drifts[best], ma[best, 0], sigmas[best]])
    return Arima(order, parameters, _diagonal(errors, pins))


def estimate_ar1_by_ols(series: Floats, pins: Pins, note: Callable[[str], None]) -> Arima:
    """Least squares about the mean, with the unbiased variance (Muns 2015, Appendix A)."""
    order = (1, 0, 0)
    _require_length(series, order, pins)
    if set(parameter_names(order)) <= set(pins) or not np.nanstd(series):
        return estimate(series, order, pins)
    mean = pins.get("mean", float(np.nanmean(series)))
    pairs = np.stack([series[:-1], series[1:]]) - mean
    before, after = pairs[:, np.isfinite(pairs).all(axis=0)]
    if len(before) < SPARE_YEARS:
        raise FitError(f"has only {len(before)} pairs of consecutive years")
    spread = before @ before or np.inf
    rho = pins.get("ar1", before @ after / spread)
    if "ar1" not in pins and abs(rho) > HIGHEST_AR1:
        note(f"has an AR(1) coefficient of {rho:.4f}, which is held to {HIGHEST_AR1}")
        rho = np.sign(rho) * HIGHEST_AR1
    count, fitted = len(before), sum(name not in pins for name in ("mean", "ar1"))
    sigma = pins.get("sigma", np.sqrt(np.sum((after - rho * before) ** 2) / (count - fitted)))
    variances = {
        "mean": sigma**2 / (count * (1 - rho) ** 2 + 1 - rho**2 or np.inf),
        "ar1": sigma**2 / spread,
        "sigma": sigma**2 / (2 * count),
    }
    return Arima(order, np.array([mean, rho, sigma]), _diagonal(variances, pins))


def has_unit_root(series: Floats, *, about_a_line: bool) -> bool:
    """Unless the ADF test rejects one at 5%."""
    _require_length(_differenced(series, 1), (0, 1, 0), {})
    test = unit_root_test(series[np.isfinite(series)], about_a_line=about_a_line)
    return not test.p_value < 0.05


def choose_and_estimate(series: Floats, d: int, pins: Pins) -> Arima:
    """The lowest BIC with p + q <= 2, among the fits whose roots keep off the unit circle."""
    changes = _differenced(series, d)
    _require_length(changes, (0, d, 0), pins)
    count = int(np.isfinite(changes).sum())
    best = _without_lags(changes, (0, d, 0), pins)
    if not (np.nanstd(changes) and best.sigma):
        return best
    mean_square = np.nanmean((changes - best.parameters[0]) ** 2)
    variance = best.sigma**2 if "sigma" in pins else mean_square
    lowest = count * (np.log(2 * np.pi * variance) + mean_square / variance)
    for p, q in product(range(3), repeat=2):
        if not 0 < p + q <= min(2, count // 8):
            continue
        try:
            candidate, log_likelihood = _maximum_likelihood(changes, (p, d, q), pins)
        except FitError:
            continue  # an order that cannot be fitted is no candidate
        criterion = -2 * log_likelihood + (p + q) * np.log(count)
        if criterion < lowest and max(candidate.largest_roots()) < LARGEST_ROOT:
            best, lowest = candidate, criterion
    return best


def _differenced(series: Floats, d: int) -> Floats:
    return np.diff(series) if d else series


def _require_length(changes: Floats, order: Order, pins: Pins) -> None:
    free = [name for name in parameter_names(order) if name not in pins]
    count = int(np.isfinite(changes).sum())
    needed = len(free) + SPARE_YEARS if free not in ([], ["mean"]) else len(free)
    if count < needed:
        raise FitError(
            f"is too short: it has {count + order[1]} usable year(s), and estimating "
            f"{', '.join(free)} takes {needed + order[1]}"
        )


def _diagonal(variances: Mapping[str, float], pins: Pins) -> Floats:
    return np.diag([0.0 if name in pins else value for name, value in variances.items()])


def _without_lags(changes: Floats, order: Order, pins: Pins) -> Arima:
    """The closed form for white noise and random walks. A flat series has no lags to estimate."""
    changes = changes[np.isfinite(changes)]
    constant_name, *lags, _ = parameter_names(order)
    constant, count = pins.get(constant_name, changes.mean()), len(changes)
    freedom = max(count - (constant_name not in pins), 1)
    sigma = pins.get("sigma", np.sqrt(np.sum((changes - constant) ** 2) / freedom))
    variances = {
        constant_name: sigma**2 / count,
        **dict.fromkeys(lags, 0.0),
        "sigma": sigma**2 / (2 * count),
    }
    parameters = [constant, *(pins.get(lag, 0.0) for lag in lags), sigma]
    return Arima(order, np.array(parameters), _diagonal(variances, pins))


def _maximum_likelihood(
    changes: Floats, order: Order, pins: Pins, *, conditional: bool = False
) -> tuple[Arima, float]:
    """The fit and its log likelihood. The optimiser needs the series standardised."""
    names = parameter_names(order)
    centre, scale = pins.get(names[0], np.nanmean(changes)), float(np.nanstd(changes))
    lags = {f"{name[:2]}.L{name[2:]}": name for name in names[1:-1]}
    fixed = {theirs: pins[ours] for theirs, ours in lags.items() if ours in pins}
    if names[0] in pins:
        fixed["const"] = 0.0
    if "sigma" in pins:
        fixed["sigma2"] = max((pins["sigma"] / scale) ** 2, 1e-12)
    result = _optimise((changes - centre) / scale, order, fixed, order[0] * conditional)
    parameters = np.array(result.params)
    sigma = np.sqrt(parameters[-1])
    slopes = np.array([scale, *np.ones(len(lags)), scale / (2 * sigma)])
    slopes[[name in pins for name in names]] = 0
    covariance = np.nan_to_num(np.array(result.cov_params())) * np.outer(slopes, slopes)
    parameters[0], parameters[-1] = centre + scale * parameters[0], pins.get("sigma", scale * sigma)
    log_likelihood = result.llf - np.isfinite(changes).sum() * np.log(scale)
    return Arima(order, parameters, covariance), float(log_likelihood)


def _optimise(series: Floats, order: Order, fixed: dict[str, float], given: int) -> Any:
    from statsmodels.tsa.arima.model import ARIMA  # slow to import, and many specs need none

    model = ARIMA(series, order=(order[0], 0, order[2]), trend="c")
    model.loglikelihood_burn = given
    for method in ("lbfgs", "powell"):
        try:
            # SciPy has its own BLAS, which that import may have loaded after the executor set its
            # limit. On a busy machine its threads make these small fits many times slower.
            with threadpool_limits(1), warnings.catch_warnings(), model.fix_params(fixed):
                warnings.simplefilter("ignore")  # convergence is checked below
                options = {"method": method, "maxiter": 300, "disp": False}
                result = model.fit(method_kwargs=options, cov_type="oim")
        except np.linalg.LinAlgError:
            continue
        except ValueError as error:
            raise FitError(f"cannot be fitted with these pins ({error})") from None
        if result.mle_retvals["converged"] and np.isfinite(result.llf):
            return result
    raise FitError(f"has an ARIMA{order} fit that does not converge")
