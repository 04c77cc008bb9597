"""The crisis that is under way, and those to come. They only ever add deaths."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from cohortcast.sim.age_models.rotating.detection import SIGNIFICANT, band_cells, log_excess
from cohortcast.sim.age_models.rotating.likelihood import fit_departure, smooth_in_age
from cohortcast.sim.age_models.rotating.options import CrisesSpec
from cohortcast.sim.core.arrays import BLOCK, Floats, Ints
from cohortcast.sim.core.streams import Streams


@dataclass(frozen=True)
class Crises:
    spec: CrisesSpec
    excess: Floats  # [age, sex]: the last observed year's rates over those of peace, less 1
    unobserved_years: int  # between that year and the jump-off; negative if it is a later one

    def under_way(self, streams: Streams) -> dict[int, Floats]:
        """The share [trajectory] of `excess` that is left, by year from the jump-off."""
        shares = self._shares(streams.normal("mortality/crises/under_way"))
        return dict(enumerate(shares[1:], -self.unobserved_years)) if self.excess.any() else {}

    def to_come(self, streams: Streams, years: int) -> Floats:
        """The excess [year, trajectory] of new crises from the jump-off on, at all ages alike."""
        spec, before = self.spec, max(self.unobserved_years, 0)
        sizes = np.zeros((before + years + len(spec.some_left), BLOCK), np.float32)
        if spec.chance:
            rarity, stamina = (
                streams.annual_shocks(f"mortality/crises/{name}", before, years)
                for name in ("rarity", "stamina")
            )
            rarity = rarity - _exceeded_with(spec.chance)
            rarity[: max(-self.unobserved_years, 0)] = 0
            begins = year, trajectory = np.nonzero(rarity > 0)
            shares = self._shares(stamina[begins])
            cells = year + np.arange(len(shares))[:, None], trajectory
            np.add.at(sizes, cells, shares * spec.smallest * np.exp(spec.tail * rarity[begins]))
        return sizes[before : before + years]

    def _shares(self, stamina: Floats) -> Floats:
        """[lag, crisis], from 1 in a year of crisis. One draw for all lags makes 0 the median."""
        chances = zip(self.spec.some_left, self.spec.all_left, strict=True)
        later = (np.interp(stamina, [*map(_exceeded_with, pair)], [0, 1]) for pair in chances)
        return np.stack([np.ones_like(stamina), *later], dtype=np.float32)


def _exceeded_with(chance: float) -> float:
    return NormalDist().inv_cdf(1 - chance)


def fit_excess(deaths: Floats, expected: Floats, ages: Ints) -> Floats:
    """The excess [age, sex] in a year of crisis: smooth, and only in bands that it struck."""
    cells = band_cells(ages, deaths.shape[1])
    excess, chance = log_excess(np.tensordot(cells, deaths), np.tensordot(cells, expected))
    sizes = np.where(excess > SIGNIFICANT * np.sqrt(chance), excess, 0)
    size = (cells * sizes[:, None, None]).max(axis=0).ravel()
    prior = np.outer(size, size) * np.kron(smooth_in_age(ages, 15), np.eye(deaths.shape[1]))
    return np.expm1(np.maximum(fit_departure(deaths, expected, prior), 0))
