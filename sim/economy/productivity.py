"""Productivity growth: a factor common to a pool of countries, and the area's own noise."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.indices.base import Estimate
from cohortcast.sim.spec.economy import ProductivitySpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

FEWEST_YEARS = 10


@dataclass(frozen=True)
class Productivity:
    """Log growth less its long-run value: own = loading x common + noise."""

    long_run: float
    common: Index
    own: Floats  # in the years of `common`
    loading: Estimate
    noise: Estimate
    pool_loadings: dict[str, Estimate]

    def simulate(self, common: Floats, first_year: int, normals: Floats) -> Floats:
        """Own excess growth [year, trajectory] from `first_year`, as observed where it is."""
        years = first_year + np.arange(len(common))
        observed = np.interp(years, self.common.years, self.own)
        simulated = self.loading.value * common + self.noise.value * normals
        return np.where((years <= self.common.years[-1])[:, None], observed[:, None], simulated)


def fit_productivity(spec: ProductivitySpec, past: Observations) -> Productivity:
    frames = {geo: past.read("productivity_growth", geo, spec) for geo in (*spec.pool, past.geo)}
    if missing := [geo for geo, frame in frames.items() if len(frame) < FEWEST_YEARS]:
        raise UserError(
            f"The economy needs {FEWEST_YEARS} years of productivity before {past.jump_off} for "
            f"{', '.join(missing)}. Load the OECD's GDP per hour worked, or the tidy measure "
            "`productivity`; or change economy.productivity.pool, or use "
            f"{setting('economy.enabled', False)}."
        )
    years = sorted(set.intersection(*(set(frame["year"]) for frame in frames.values())))
    if len(years) < FEWEST_YEARS:
        raise UserError(f"The productivity pool has only {len(years)} years in common. Load more.")
    long_run = float(np.log1p(spec.long_run_growth))
    excess = {
        geo: np.log1p(frame.filter(pl.col("year").is_in(years))["value"].to_numpy().astype(float))
        - long_run
        for geo, frame in frames.items()
    }
    common = np.mean([excess[geo] for geo in spec.pool], axis=0)
    if np.ptp(common) < 1e-6:
        raise UserError(
            "The mean productivity growth of the pool is the same in every year, so it has no "
            "common factor. Load observed series, or use "
            f"{setting('economy.enabled', False)}."
        )
    loading, noise = _regress(excess[past.geo], common)
    return Productivity(
        long_run,
        Index("economy", "productivity", np.array(years), common),
        excess[past.geo],
        Estimate(spec.pin["loading"]) if "loading" in spec.pin else loading,
        Estimate(spec.pin["noise"]) if "noise" in spec.pin else noise,
        {geo: _regress(excess[geo], common)[0] for geo in spec.pool},
    )


def _regress(own: Floats, common: Floats) -> tuple[Estimate, Estimate]:
    """The slope and the residual standard deviation, in a regression with an intercept."""
    own, common = own - own.mean(), common - common.mean()
    slope = float(own @ common / (common @ common))
    sigma = float(np.sqrt(np.sum((own - slope * common) ** 2) / (len(own) - 2)))
    return (
        Estimate(slope, sigma / float(np.linalg.norm(common))),
        Estimate(sigma, sigma / (2 * len(own)) ** 0.5),
    )
