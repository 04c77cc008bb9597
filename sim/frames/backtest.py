"""Simulating a fit and keeping only its quantiles. No I/O, so that it can run on any worker."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.observations import Note
from cohortcast.sim.engine.simulation import MortalitySimulation, block_count

STOCKS = (
    "population", "population_0_19", "population_20_64", "population_65_plus",
    "old_age_ratio", "median_age",
)  # fmt: skip
FLOWS = (
    "births", "deaths", "net_migrants", "tfr", "e0_female", "e0_male", "e65_female", "e65_male",
)  # fmt: skip

BOUNDS = {"median": 0.5, "lower_80": 0.1, "upper_80": 0.9, "lower_95": 0.025, "upper_95": 0.975}
GRID = (np.arange(100) + 0.5) / 100  # the probabilities over which the CRPS is integrated


@dataclass(frozen=True)
class Fit:
    model_name: str
    simulation: MortalitySimulation  # a year longer than `horizon`, whose flows are scored too
    trajectories: int
    notes: tuple[Note, ...]

    @property
    def horizon(self) -> int:
        return self.simulation.horizon - 1

    @property
    def key(self) -> dict[str, str | int]:
        model = self.simulation.model
        return {"model": self.model_name, "geo": model.geo, "jump_off": model.jump_off}


def summarise(fit: Fit) -> pl.DataFrame:
    """A row per indicator and year. The stocks of the jump-off are given, and so have none."""
    blocks = [
        _indicators(fit.simulation, number) for number in range(block_count(fit.trajectories))
    ]
    frames = []
    for name in (*STOCKS, *FLOWS):
        horizons = np.arange(name in STOCKS, fit.horizon + 1)
        samples = np.hstack([block[name][horizons] for block in blocks], dtype=float)
        samples = samples[:, : fit.trajectories]
        if name in ("old_age_ratio", "median_age"):
            samples = _emptied_as_oldest(samples)
        frames.append(
            quantile_frame(samples).with_columns(
                indicator=pl.lit(name), year=fit.simulation.model.jump_off + horizons
            )
        )
    return pl.concat(frames)


def _indicators(simulation: MortalitySimulation, number: int) -> dict[str, Floats]:
    indicators = simulation.block(number).indicators()
    with np.errstate(divide="ignore", invalid="ignore"):  # the caller refuses what is not finite
        ratio = indicators["population_65_plus"] / indicators["population_20_64"]
    return indicators | {"old_age_ratio": ratio}


def _emptied_as_oldest(samples: Floats) -> Floats:
    """An emptied area has no ages. So few such trajectories that they move no bound stand last."""
    is_defined = np.isfinite(samples)
    if (is_defined.mean(axis=1) <= BOUNDS["upper_95"]).any():
        return np.full_like(samples, np.nan)
    oldest = samples.max(axis=1, where=is_defined, initial=0, keepdims=True)
    return np.where(is_defined, samples, oldest)


def quantile_frame(samples: Floats) -> pl.DataFrame:
    values = np.quantile(np.sort(samples), [*BOUNDS.values(), *GRID], axis=1)
    bounds = dict(zip(BOUNDS, values, strict=False))
    return pl.DataFrame({**bounds, "quantiles": values[len(BOUNDS) :].T.copy()})


def is_finite(summaries: pl.DataFrame) -> bool:
    return bool(np.isfinite(summaries["quantiles"].to_numpy()).all())
