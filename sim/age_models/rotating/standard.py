"""A family of model life tables, along which the age pattern of decline turns as k falls."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.rotating.options import StandardSpec
from cohortcast.sim.age_models.standard_mortality import standard_pattern
from cohortcast.sim.core.arrays import Floats, Ints

# The sexes part and meet mainly as adults, so the gap hardly moves the rates of children.
GAP_AGES, GAP_LOADINGS = (12, 20), (0.2, 1)
# Beyond the best table, the taper moves to older ages as deaths do. Adults' rates rise by about a
# tenth with each year of age, so a fall of k by 0.5 postpones deaths by five years.
STEP_OF_K, STEP_OF_AGE, STEPS = 0.5, 5, np.arange(3, -1, -1)


@dataclass(frozen=True)
class Standard:
    """Log death rates that are piecewise linear in k, and linear in the gap between two sexes."""

    origin: Floats  # [age, sex], at k = 0
    slopes: Floats  # [age, sex, stretch]
    edges: Floats  # the values of k between which each slope holds
    by_gap: Floats  # [age, sex, 1], or [age, 1, 0] for both sexes together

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
        beyond = standard_pattern(np.subtract.outer(ages, STEP_OF_AGE * STEPS), taper_ages)
        slopes = np.dstack([beyond[:, None].repeat(sexes, 1), np.diff(tables) / np.diff(spec.k)])
        edges = np.array([-np.inf, *(spec.k[0] - STEP_OF_K * STEPS), *spec.k[1:-1], np.inf])
        origin = tables[..., 0] - slopes @ _travelled(np.array(spec.k[0]), edges)
        parting = standard_pattern(ages, taper_ages) * np.interp(ages, GAP_AGES, GAP_LOADINGS)
        by_gap = np.outer(parting, [-0.5, 0.5])
        return cls(origin, slopes, edges, by_gap[:, :sexes, None][..., : sexes - 1])

    @property
    def coefficients(self) -> Floats:
        """[age, sex, regressor]"""
        return np.dstack([self.origin, self.slopes, self.by_gap])

    def regressors(self, indices: Floats) -> Floats:
        """What `coefficients` multiply, given k and the gap [index, ...]."""
        k = indices[0]
        return np.concatenate([np.ones_like(k)[None], _travelled(k, self.edges), indices[1:]])

    def log_rates(self, indices: Floats) -> Floats:
        """[age, sex, year], at `indices` [index, year]."""
        return self.coefficients @ self.regressors(indices)

    def loadings(self, indices: Floats) -> Floats:
        """The slopes [age, sex, year, index] of those."""
        by_k = self.slopes[:, :, np.searchsorted(self.edges, indices[0]) - 1, None]
        return np.concatenate(
            [by_k, self.by_gap[:, :, None].repeat(by_k.shape[2], axis=2)], axis=-1
        )


def _travelled(k: Floats, edges: Floats) -> Floats:
    """How much of the way from 0 to k lies in each stretch."""
    bounds = edges.astype(k.dtype).reshape(-1, *[1] * k.ndim)
    lower, upper = bounds[:-1], bounds[1:]
    travelled: Floats = np.clip(k, lower, upper) - np.clip(0, lower, upper)
    return travelled
