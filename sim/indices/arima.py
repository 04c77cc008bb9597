"""An ARIMA(p, d, q) process with known parameters: filtering, drawing and simulating."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.base import Estimate

# Near a unit root the delta method spreads a coefficient's draws without limit, until they cover
# all of (-1, 1). This is the most that is allowed, as a standard deviation of its arctanh.
WIDEST_DRAW = 1.0


def parameter_names(order: tuple[int, int, int]) -> list[str]:
    p, d, q = order
    lags = [f"ar{lag + 1}" for lag in range(p)] + [f"ma{lag + 1}" for lag in range(q)]
    return ["drift" if d else "mean", *lags, "sigma"]


@dataclass(frozen=True)
class Arima:
    """w - c = sum of ar (w - c) + sum of ma e + e, where w is the series differenced d times."""

    order: tuple[int, int, int]
    parameters: Floats  # in the order of `parameter_names`
    covariance: Floats  # of the estimates; zero for those that are pinned

    @property
    def sigma(self) -> float:
        return float(self.parameters[-1])

    def estimates(self) -> dict[str, Estimate]:
        errors = np.sqrt(np.diag(self.covariance))
        named = zip(parameter_names(self.order), self.parameters, errors, strict=True)
        return {name: Estimate(float(value), float(error) or None) for name, value, error in named}

    def largest_roots(self) -> tuple[float, float]:
        """The sizes of the largest inverse AR and MA roots; 1 is the unit circle."""
        _, ar, ma, _ = self._split(self.parameters)
        ar_root, ma_root = (np.abs(np.roots([1, *lags])).max(initial=0) for lags in (-ar, ma))
        return float(ar_root), float(ma_root)

    def centred(self) -> "Arima":
        return replace(self, parameters=np.array([0, *self.parameters[1:]]))

    def differenced(self, series: Floats) -> Floats:
        return np.diff(series, prepend=np.nan) if self.order[1] else series

    def innovations(self, series: Floats) -> Floats:
        """The exact errors of the one-year forecasts, all scaled to sigma; NaN in gaps."""
        errors: Floats = self.differenced(series) - self.parameters[0]
        known = np.isfinite(errors)
        covariance = self._autocovariances(len(series))[np.ix_(known, known)]
        errors[known] = np.linalg.solve(np.linalg.cholesky(covariance), errors[known])
        return errors

    def series_covariance(self, years: int) -> Floats:
        """Of so many consecutive values. An integrated series is taken to start from zero."""
        covariance = self.sigma**2 * self._autocovariances(years)
        return covariance.cumsum(axis=0).cumsum(axis=1) if self.order[1] else covariance

    def draw_parameters(self, normals: Floats) -> Floats:
        """Parameters [parameter, trajectory] from the estimates' asymptotic distribution.

        As in Appendix A of Muns (2015), the draw is normal on a scale on which every value is
        admissible: log sigma, and a logistic map of the partial autocorrelations to (-1, 1).
        """
        drawn = np.repeat(self.parameters[:, None], normals.shape[1], axis=1)
        free, covariance = self._unconstrained_covariance
        shift = np.zeros_like(drawn)
        shift[free] = self._narrowing()[:, None] * square_root(covariance) @ normals[free]
        drawn[free] = self._constrained(self._unconstrained()[:, None] + shift)[free]
        return drawn

    def has_narrowed_draws(self) -> bool:
        return bool(np.any(self._narrowing() < 1))

    def simulate(
        self, state: "State", parameters: Floats, shocks: Floats, volatility_growth: float = 0.0
    ) -> Floats:
        """Paths [year, trajectory]; `parameters` is [parameter] or [parameter, trajectory]."""
        constant, ar, ma, sigma = self._split(parameters)
        errors = sigma * shocks
        if not (len(ar) or volatility_growth):
            padded = np.concatenate([np.outer(state.errors, np.ones(errors.shape[1])), errors])
            steps: Floats = constant + errors
            for lag, weight in enumerate(ma, start=1):
                steps += weight * padded[len(ma) - lag : -lag]
            return state.level + steps.cumsum(axis=0) if self.order[1] else steps
        centred = [value - constant for value in state.differenced]
        past_errors = list(state.errors)
        paths, level = np.empty_like(errors), state.level
        for t, error in enumerate(errors):
            if volatility_growth:
                error = error * np.maximum((state.level - level) * volatility_growth, 1)
            value = error + sum(weight * centred[-1 - lag] for lag, weight in enumerate(ar))
            value += sum(weight * past_errors[-1 - lag] for lag, weight in enumerate(ma))
            centred.append(value)
            past_errors.append(error)
            paths[t] = level = constant + value + (level if self.order[1] else 0)
        return paths

    def state_after(self, series: Floats) -> "State":
        """What the whole of `series` says about its last values and innovations."""
        constant, ar, ma, _ = self._split(self.parameters)
        if not (lags := max(len(ar), len(ma))):
            return State(float(series[-1]), ar, ma)
        centred = np.concatenate([np.full(lags, np.nan), self.differenced(series) - constant])
        known, count = np.isfinite(centred), len(centred)
        covariance = self._autocovariances(count)[:, known]
        weights = np.zeros(count)
        weights[known] = np.linalg.solve(covariance[known], centred[known])
        values = constant + covariance[count - len(ar) :] @ weights[known]
        responses = [1.0]  # to an innovation, 0, 1, ... years later
        for weight in ma[:-1]:
            responses.append(weight + sum(a * b for a, b in zip(ar, responses[::-1], strict=False)))
        errors = [weights[-back:] @ responses[:back] for back in range(len(ma), 0, -1)]
        return State(float(series[-1]), values, np.array(errors))

    def _autocovariances(self, years: int) -> Floats:
        """The covariance matrix of the differenced series, for a sigma of 1."""
        _, ar, ma, _ = self._split(self.parameters)
        if not (len(ar) or len(ma)):
            return np.eye(years)
        if self.largest_roots()[0] > 1 - 1e-8:  # a pinned unit root has no stationary variance
            ar = ar * (1 - 1e-8) ** np.arange(1, len(ar) + 1)
        # In state-space form, the state's covariance solves P = T P T' + r r'.
        size = max(len(ar), len(ma) + 1)
        transition, response = np.eye(size, k=1), np.zeros(size)
        transition[: len(ar), 0], response[: len(ma) + 1] = ar, [1, *ma]
        system = np.eye(size**2) - np.kron(transition, transition)
        with_first = np.linalg.solve(system, np.kron(response, response))[:size]
        by_lag: Floats = np.empty(years)
        for lag in range(years):
            by_lag[lag], with_first = with_first[0], transition @ with_first
        return by_lag[np.abs(np.subtract.outer(np.arange(years), np.arange(years)))]

    @cached_property
    def _unconstrained_covariance(self) -> tuple[Ints, Floats]:
        """Which parameters are estimated, and their covariance by the delta method."""
        free = np.flatnonzero(np.diag(self.covariance) > 0)
        centre = self._unconstrained()[:, None]
        steps = np.diag(np.full(len(centre), 1e-7))
        back = (self._constrained(centre + steps) - self._constrained(centre)) / 1e-7
        back[0, 0] = 1  # exactly, however large the constant is
        forth = np.linalg.pinv(back[np.ix_(free, free)])
        return free, forth @ self.covariance[np.ix_(free, free)] @ forth.T

    def _narrowing(self) -> Floats:
        free, covariance = self._unconstrained_covariance
        is_lag = (free > 0) & (free < len(self.parameters) - 1)
        spread: Floats = np.maximum(np.sqrt(np.diag(covariance)) * is_lag, WIDEST_DRAW)
        return WIDEST_DRAW / spread

    def _split(self, parameters: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        p = self.order[0]
        return parameters[0], parameters[1 : 1 + p], parameters[1 + p : -1], parameters[-1]

    def _unconstrained(self) -> Floats:
        constant, ar, ma, sigma = self._split(self.parameters)
        partials = np.concatenate([_to_partials(ar), _to_partials(-ma)])
        return np.array([constant, *np.arctanh(partials), np.log(sigma or 1)])

    def _constrained(self, unconstrained: Floats) -> Floats:
        constant, ar, ma, log_sigma = self._split(unconstrained)
        lags = [*_from_partials(np.tanh(ar)), *-_from_partials(np.tanh(ma))]
        return np.array([constant, *lags, np.exp(log_sigma)])


class State(NamedTuple):
    """Where a process stands after its last observation."""

    level: float
    differenced: Floats  # the last p values
    errors: Floats  # the last q innovations


def _from_partials(partials: Floats) -> Floats:
    """The Durbin-Levinson recursion: any partials in (-1, 1) give a stationary polynomial."""
    weights = partials.copy()
    for lag in range(1, len(partials)):
        weights[:lag] -= partials[lag] * weights[:lag][::-1]
    return weights


def _to_partials(weights: Floats) -> Floats:
    """Those of a polynomial on the boundary are moved just inside it."""
    partials = weights.copy()
    for lag in reversed(range(len(weights))):
        last = partials[lag] = np.clip(partials[lag], -0.9999, 0.9999)
        partials[:lag] = (partials[:lag] + last * partials[:lag][::-1]) / (1 - last**2)
    return partials


def square_root(covariance: Floats) -> Floats:
    """The symmetric root, taken of the correlations because the scales differ widely."""
    scale = np.sqrt(np.diag(covariance).clip(0))
    divisor = np.where(scale > 0, scale, 1)
    values, vectors = np.linalg.eigh(covariance / np.outer(divisor, divisor))
    root: Floats = scale[:, None] * (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return root
