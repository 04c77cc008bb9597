"""The structural model of an index that falls behind that of the best areas, as mortality does.

The level and the lag set the drift along the central path. Deviations from that path stay normal,
so that the pull towards the best areas cannot make the distant future look certain.
"""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.state_space import LINE, OBSERVED, Filtered, StateSpace, accumulated
from cohortcast.sim.spec.index import GainsSpec

YEAR_OF_BEST = 2000


@dataclass(frozen=True)
class Gains(StateSpace):
    @property
    def gains(self) -> GainsSpec:
        assert self.spec.gains is not None
        return self.spec.gains

    def forecast(self, origins: Filtered, years: int) -> tuple[Floats, Floats]:
        mean, covariance = super().forecast(origins, years)
        states = origins.states
        for ahead in range(years):
            extra = self._extra_drift(states, origins.years + ahead)
            states = states @ self._transition.T
            states[:, LINE] += extra
            mean[:, ahead] = states @ OBSERVED
        # The best areas' pace can change too, and no one area's past says by how much.
        response = np.cumsum(self.gains.drift_persistence ** np.arange(years))
        return mean, covariance + self.gains.drift_change_sd**2 * accumulated(response)

    def _advance(
        self, state: Floats, covariance: Floats, variance_ratio: Floats, year: int
    ) -> tuple[Floats, Floats]:
        advanced, covariance = super()._advance(state, covariance, variance_ratio, year)
        advanced[..., LINE] += self._extra_drift(state, year - 1)
        return advanced, covariance

    def _swing_factor(self, state: Floats, variance_ratio: Floats, year: Ints | int) -> Floats:
        spread = 1 + self.gains.lag_volatility * np.maximum(self._lag(state, year), 0)
        spread += self.gains.level_volatility * np.maximum(state @ OBSERVED, 0)
        return spread**2 * super()._swing_factor(state, variance_ratio, year)

    def _extra_drift(self, state: Floats, year: Ints | int) -> Floats:
        by_level = np.interp(state @ OBSERVED, self.gains.levels, self.gains.level_drifts)
        lag = np.minimum(self._lag(state, year), self.gains.largest_lag or np.inf)
        return np.asarray(by_level - self.gains.catch_up * lag)

    def _lag(self, state: Floats, year: Ints | int) -> Floats:
        best = self.gains.best + self.spec.drift * (year - YEAR_OF_BEST)
        return np.asarray(state @ OBSERVED - best)
