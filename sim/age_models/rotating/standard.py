"""A family of model life tables, along which the age pattern of decline turns as k falls."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.rotating.options import StandardSpec
from cohortcast.sim.age_models.standard_mortality import standard_pattern
from cohortcast.sim.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Standard:
    """Log death rates that are piecewise linear in k."""

    origin: Floats  # [age, sex], at k = 0
    slopes: Floats  # [age, sex, stretch]
    edges: Floats  # the values of k between which each slope holds

    @classmethod
    def of(
        cls, spec: StandardSpec, taper_ages: tuple[int, int], ages: Ints, sexes: int
    ) -> "Standard":
        """The worst two tables' slope goes on above them. Below the best, `taper_ages` rule."""
        by_sex = (spec.female, spec.male)
        tables = np.array([[np.interp(ages, spec.ages, row) for row in own] for own in by_sex])
        tables = tables.transpose(2, 0, 1)
        if sexes == 1:
            tables = tables.mean(axis=1, keepdims=True)
        ultimate = np.repeat(standard_pattern(ages, taper_ages)[:, None], sexes, axis=1)
        slopes = np.dstack([ultimate, np.diff(tables) / np.diff(spec.k)])
        edges = np.array([-np.inf, *spec.k[:-1], np.inf])
        to_best = _travelled(np.array(spec.k[0]), edges)
        return cls(tables[..., 0] - slopes @ to_best, slopes, edges)

    def travelled(self, k: Floats) -> Floats:
        """What `slopes` multiply: [stretch, ...]."""
        return _travelled(k, self.edges)

    def log_rates(self, k: Floats) -> Floats:
        """[age, sex, year], at k [sex, year]."""
        change: Floats = np.einsum("asj,jsy->asy", self.slopes, self.travelled(k))
        return self.origin[..., None] + change

    def loadings(self, k: Floats) -> Floats:
        """The slopes [age, sex, year] at k [sex, year]."""
        return self.slopes[:, np.arange(len(k))[:, None], np.searchsorted(self.edges, k) - 1]


def _travelled(k: Floats, edges: Floats) -> Floats:
    """How much of the way from 0 to k lies in each stretch."""
    bounds = edges.astype(k.dtype).reshape(-1, *[1] * k.ndim)
    lower, upper = bounds[:-1], bounds[1:]
    travelled: Floats = np.clip(k, lower, upper) - np.clip(0, lower, upper)
    return travelled
