"""Simulated death rates: the standard along the indices, the area's own pattern, and crises."""

from dataclasses import dataclass, field

import numpy as np

from cohortcast.sim.age_models.rotating.crises import Crises
from cohortcast.sim.age_models.rotating.standard import Standard
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Paths, combine
from cohortcast.sim.core.streams import Streams


@dataclass(frozen=True)
class RotatingFactors(Factors):
    """`level` and `loadings` describe the last observed year only, as the loadings turn with k."""

    standard: Standard = field(kw_only=True)
    departure: Floats = field(kw_only=True)  # [age, sex], from the standard's log rates
    pattern_persistence: float = field(kw_only=True)
    crises: Crises = field(kw_only=True)

    def rates(self, paths: Paths, streams: Streams, years: slice, from_row: int = 0) -> Floats:
        new = np.log1p(self.crises.to_come(streams, years.stop)[years])
        rates = self.link.invert_in_place(self._log_rates(paths, years, new, from_row))
        excess = self.crises.excess[from_row:, :, None].astype(np.float32)
        for year, share in self.crises.under_way(streams).items():
            if years.start <= year < years.stop:
                rates[:, :, year - years.start] *= 1 + excess * share
        return rates

    def _log_rates(self, paths: Paths, years: slice, at_all_ages: Floats, from_row: int) -> Floats:
        lags = np.arange(years.start, years.stop)[:, None] + 1 + self.crises.unobserved_years
        own_share = np.broadcast_to(self.pattern_persistence ** lags.clip(0), at_all_ages.shape)
        standard = self.standard.regressors(self.regressors(paths, years)[1:])
        regressors = np.concatenate([standard, [own_share, at_all_ages]], dtype=np.float32)
        columns = self.standard.coefficients, self.departure, np.ones_like(self.departure)
        return combine(np.dstack(columns)[from_row:], regressors)
