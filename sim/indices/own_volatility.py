"""The structural model of an index that is calm in one area and wild in the next."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.indices.state_space import (
    PACE,
    SLOW,
    SWING,
    Filtered,
    StateSpace,
    running_ratios,
)
from cohortcast.sim.spec.volatility import OwnVolatility


@dataclass(frozen=True)
class OwnStateSpace(StateSpace):
    """The slow part, the swing and the noise all follow the area's own volatility.

    That starts from what is usual for the area's size, and returns to it in the forecast.
    """

    own: OwnVolatility
    population: Floats | float  # shaped like the values to filter, or like the origins

    @property
    def _usual_ratio(self) -> Floats:
        return np.square(self.own.size_factor(self.population))

    def _variance_ratios(self, values: Floats, sampling: Floats) -> Floats:
        own, usual = self.own, np.broadcast_to(self._usual_ratio, values.shape)
        # Estimates are often smooth for years on end, yet what is large can change much.
        squares = np.diff(values, axis=0) ** 2 + (own.level_share * values[1:]) ** 2
        chance = (1 + own.level_share**2) * sampling[1:] + sampling[:-1]
        expected = own.typical_change**2 * usual[1:]
        return usual * running_ratios(
            squares / expected, chance / expected, own.memory, own.prior_years, own.largest_change
        )

    def _slow_variance(self, variance_ratio: Floats) -> Floats:
        return self._adapted(variance_ratio) * self.spec.slow_sd**2

    def _shock_size(self, error: Floats, is_shock_year: bool) -> Floats | float:
        """A crisis can be many times the level, so the larger it is, the less of it may last."""
        size = super()._shock_size(error, is_shock_year)
        return size * (size + 2)

    def _to_come(self, origins: Filtered, weights: Floats) -> Floats:
        years = np.arange(len(weights))
        kept = self.own.persistence ** (years + 1)
        own, usual = origins.variance_ratios[:, None], self._usual_ratio[..., None]
        ratios = own**kept * usual ** (1 - kept)
        lags = np.subtract.outer(years, years)
        slow = self.spec.slow_sd * np.tril(weights[lags, SLOW]).T
        swing = self.spec.swing_sd * np.tril(weights[lags, SWING] + weights[lags, PACE]).T
        by_year_of_shock = slow[:, None] * slow[..., None] + swing[:, None] * swing[..., None]
        covariance: Floats = np.tensordot(self._adapted(ratios), by_year_of_shock, axes=1)
        covariance[:, years, years] += ratios * self.spec.noise_sd**2
        return covariance
