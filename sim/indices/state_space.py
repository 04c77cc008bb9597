"""The structural model of an index, and its Kalman filter: docs/methods/default-model.md.

    index = line + slow + swing + shock + noise

Every constant comes from the spec, so nothing is optimised. The area's own data decide where each
part stands, and how volatile the index is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.spec.index import StructuralSpec

STATES = ("line", "drift", "slow", "swing", "pace", "shock")
LINE, DRIFT, SLOW, SWING, PACE, SHOCK = range(len(STATES))
OBSERVED = np.array([1.0, 0, 1, 1, 0, 1])  # the states that add up to the index
_SWINGING = slice(SWING, PACE + 1)

SHOCK_PERSISTENCE = 0.5
SHOCK_YEAR_SIZE = 10  # in standard errors of an ordinary year's forecast

# The area's own variance is a running mean of its squared annual changes.
MEMORY = 0.96  # the weight of a year against the next
PRIOR_YEARS = 3  # the weight of the spec's variance
LARGEST_CHANGE = 3  # in standard deviations; a larger one counts as this


@dataclass(frozen=True)
class Filtered:
    """What was known at the end of each year. Every array starts with the axes of the values."""

    years: Ints
    states: Floats
    covariances: Floats
    variance_ratios: Floats  # the area's own variance over the spec's
    errors: Floats  # of the year's forecast, in standard errors; NaN in the first year and in gaps

    def at(self, where: Ints | slice | tuple[Ints, ...]) -> "Filtered":
        return Filtered(*(values[where] for values in vars(self).values()))


@dataclass(frozen=True)
class StateSpace:
    spec: StructuralSpec

    def filter(self, first_year: int, values: Floats, sampling: Floats | None = None) -> Filtered:
        """`values` are [year] or [year, area], with NaN in gaps.

        `sampling` has the variances of their errors of measurement, which no forecast repeats.
        """
        years = first_year + np.arange(len(values))
        sampling = np.zeros_like(values) if sampling is None else np.nan_to_num(sampling)
        is_shock_year = np.isin(years, self.spec.shock_years)
        ordinary = values.copy()
        ordinary[is_shock_year] = np.nan
        ratios = self._variance_ratios(ordinary, sampling)
        noises = ratios * self.spec.noise_sd**2 + sampling
        areas = values.shape[1:]
        state, covariance = (np.tile(one, areas + (1,) * one.ndim) for one in self._prior())
        steps = []
        for at, year in enumerate(years.tolist()):
            if at:
                state, covariance = self._advance(state, covariance, ratios[at], year)
            miss = values[at] - state @ OBSERVED
            variance = covariance @ OBSERVED @ OBSERVED + noises[at]
            error = miss / np.sqrt(variance) if at else miss * np.nan
            shock = np.where(np.isnan(error), 0, self._shock_size(error, is_shock_year[at]))
            covariance[..., SHOCK, SHOCK] += variance * shock
            is_known, shared = np.isfinite(miss), covariance @ OBSERVED
            gain = shared * (is_known / (variance + variance * shock))[..., None]
            state = state + gain * np.where(is_known, miss, 0)[..., None]
            covariance = covariance - gain[..., None] * shared[..., None, :]
            steps.append((np.full(np.shape(miss), year), state, covariance, ratios[at], error))
        return Filtered(*(np.array(series) for series in zip(*steps, strict=True)))

    def forecast(self, origins: Filtered, years: int) -> tuple[Floats, Floats]:
        """The mean [origin, year] and covariance [origin, year, year] of the years that follow."""
        weights = np.empty((years + 1, len(STATES)))  # of a state in the index so many years later
        weights[0] = OBSERVED
        for lag in range(years):
            weights[lag + 1] = weights[lag] @ self._transition
        ahead = weights[1:]
        from_state = ahead @ origins.covariances @ ahead.T
        # A shock under way may end at once or strike again: next year's is uncertain by its size.
        fading = weights[:-1, SHOCK]
        from_state += np.multiply.outer(origins.states[:, SHOCK] ** 2, np.outer(fading, fading))
        covariance = from_state + self._to_come(origins, weights[:-1])
        return origins.states @ ahead.T, covariance

    def _to_come(self, origins: Filtered, weights: Floats) -> Floats:
        """The covariance [origin, year, year] that future disturbances add."""
        ratios = origins.variance_ratios[:, None, None]
        factors = self._swing_factor(origins.states, origins.variance_ratios, origins.years)
        slow = self.spec.slow_sd**2 * accumulated(weights[:, SLOW])
        swing = self.spec.swing_sd**2 * accumulated(weights[:, _SWINGING].sum(axis=1))
        noise = self.spec.noise_sd**2 * np.eye(len(weights))
        return slow + factors[:, None, None] * swing + ratios * noise

    @cached_property
    def _transition(self) -> Floats:
        spec = self.spec
        kept = spec.slow_persistence, spec.swing_persistence, spec.swing_momentum
        transition = np.diag([1, 1, *kept, SHOCK_PERSISTENCE])
        transition[LINE, DRIFT] = 1
        transition[SWING, PACE] = spec.swing_momentum
        return transition

    @cached_property
    def _long_run_swing(self) -> Floats:
        """The stationary covariance of the swing and its pace."""
        persistence, momentum = self.spec.swing_persistence, self.spec.swing_momentum
        pace = self.spec.swing_sd**2 / (1 - momentum**2)
        cross = pace / (1 - persistence * momentum)
        swing = cross * (1 + persistence * momentum) / (1 - persistence**2)
        return np.array([[swing, cross], [cross, pace]])

    def _prior(self) -> tuple[Floats, Floats]:
        spec = self.spec
        slow = spec.slow_sd**2 / (1 - spec.slow_persistence**2) + spec.slow_start_sd**2
        covariance = np.diag([spec.mean_sd**2, spec.drift_sd**2, slow, 0, 0, 0])
        covariance[_SWINGING, _SWINGING] = self._long_run_swing
        return np.array([spec.mean, spec.drift, 0, 0, 0, 0]), covariance

    def _advance(
        self, state: Floats, covariance: Floats, variance_ratio: Floats, year: int
    ) -> tuple[Floats, Floats]:
        """The state [..., state] in `year` and its covariance, from those of the year before."""
        covariance = self._transition @ covariance @ self._transition.T
        covariance[..., SLOW, SLOW] += self._slow_variance(variance_ratio)
        swing = self._swing_factor(state, variance_ratio, year - 1) * self.spec.swing_sd**2
        covariance[..., _SWINGING, _SWINGING] += swing[..., None, None]
        return state @ self._transition.T, covariance

    def _slow_variance(self, variance_ratio: Floats) -> Floats | float:
        return self.spec.slow_sd**2

    def _swing_factor(self, state: Floats, variance_ratio: Floats, year: Ints | int) -> Floats:
        """The factor on the swing's variance in the years after `year`."""
        return self._adapted(variance_ratio)

    def _adapted(self, variance_ratio: Floats) -> Floats:
        """What lies beyond the limit is taken for chance."""
        limit = self.spec.adaptation_limit or np.inf
        return np.minimum(variance_ratio, limit**2) ** self.spec.adaptation

    def _shock_size(self, error: Floats, is_shock_year: bool) -> Floats | float:
        """The variance of this year's passing shock, over that of an ordinary forecast error."""
        if is_shock_year:
            return SHOCK_YEAR_SIZE**2
        if self.spec.outlier is None:
            return 0.0
        return np.asarray(np.maximum((error / self.spec.outlier) ** 2 - 1, 0.0))

    def _variance_ratios(self, values: Floats, sampling: Floats) -> Floats:
        spec, (swing, cross) = self.spec, self._long_run_swing[0]
        autocovariance = spec.swing_persistence * swing + spec.swing_momentum * cross
        expected = 2 * spec.slow_sd**2 / (1 + spec.slow_persistence)
        expected += 2 * (swing - autocovariance + spec.noise_sd**2)
        squares = (np.diff(values, axis=0) - spec.drift) ** 2 / expected
        return running_ratios(squares, (sampling[1:] + sampling[:-1]) / expected)


def running_ratios(
    squares: Floats,
    sampling: Floats,
    memory: float = MEMORY,
    prior_years: float = PRIOR_YEARS,
    largest_change: float = LARGEST_CHANGE,
) -> Floats:
    """The area's own variance over the spec's, before any change and after each.

    `squares` are of the changes, with NaN in gaps, and `sampling` is what chance adds to them on
    average. Both are in units of the spec's variance. A change that is mostly chance weighs little.
    """
    weights = np.isfinite(squares) / (1 + sampling) ** 2
    total = weight = np.zeros(squares.shape[1:])
    ratios = [total + 1]
    for square, chance, own_weight in zip(np.nan_to_num(squares), sampling, weights, strict=True):
        limited = np.minimum(square, largest_change**2 * (ratios[-1] + chance))
        total = memory * total + own_weight * (limited - chance)
        weight = memory * weight + own_weight
        ratios.append((prior_years + np.maximum(total, 0)) / (prior_years + weight))
    return np.array(ratios)


def accumulated(response: Floats) -> Floats:
    """The covariance [year, year] of the effect of annual unit shocks with this response by lag."""
    years = np.arange(len(response))
    effects = np.tril(response[np.subtract.outer(years, years)])
    covariance: Floats = effects @ effects.T
    return covariance
