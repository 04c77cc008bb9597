"""The crisis that is under way, and those to come. They only ever add deaths."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from cohortcast.sim.age_models.rotating.detection import band_cells, log_excess
from cohortcast.sim.age_models.rotating.likelihood import fit_departure, smooth_in_age
from cohortcast.sim.age_models.rotating.options import CrisesSpec
from cohortcast.sim.core.arrays import BLOCK, Floats, Ints
from cohortcast.sim.core.streams import Streams

SIGNIFICANT = 2.0  # standard errors of chance


@dataclass(frozen=True)
class Crises:
    spec: CrisesSpec
    excess: Floats  # [age, sex]: the last observed year's rates over those of peace, less 1
    unobserved_years: int  # between that year and the jump-off; negative if it is a later one

    def sizes(self, streams: Streams, years: int) -> tuple[Floats, Floats]:
        """[year, trajectory] from the jump-off: the share of `excess` left, and later crises."""
        spec, before = self.spec, max(self.unobserved_years, 0)
        changes, rarity = (
            streams.annual_shocks(f"mortality/crises/{name}", before, years)
            for name in ("changes", "onsets")
        )
        kept = np.clip(spec.persistence + spec.persistence_sd * changes, 0, 1)
        rarity = rarity - (NormalDist().inv_cdf(1 - spec.chance) if spec.chance else 99)
        onsets = np.where(rarity > 0, spec.smallest * np.exp(spec.tail * rarity), 0)
        left, new = np.zeros((2, *kept.shape), np.float32)
        share, size = np.ones(BLOCK), np.zeros(BLOCK)
        for year in range(max(-self.unobserved_years, 0), len(kept)):
            left[year] = share = share * kept[year]
            new[year] = size = size * kept[year] + onsets[year]
        return left[before:], new[before:]


def fit_excess(deaths: Floats, expected: Floats, ages: Ints) -> Floats:
    """The excess [age, sex] in a year of crisis: smooth, and only in bands that it struck."""
    cells = band_cells(ages, deaths.shape[1])
    excess, chance = log_excess(np.tensordot(cells, deaths), np.tensordot(cells, expected))
    sizes = np.where(excess > SIGNIFICANT * np.sqrt(chance), excess, 0)
    size = (cells * sizes[:, None, None]).max(axis=0).ravel()
    prior = np.outer(size, size) * np.kron(smooth_in_age(ages, 15), np.eye(deaths.shape[1]))
    return np.expm1(np.maximum(fit_departure(deaths, expected, prior), 0))
