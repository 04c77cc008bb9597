"""Quantiles of rates, life tables and migration, which are too large to keep per trajectory."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from cohortcast.sim.components.migration import AGE_GROUP_STARTS
from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.core.grid import Labels, grid, summary
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.engine.model import Model
from cohortcast.sim.engine.simulation import Block

YEARS_AT_ONCE = 5


@dataclass(frozen=True)
class RateSample:
    """Some trajectories' rates, each [..., year, trajectory]."""

    asmr: Floats
    asfr: Floats
    migrants: Floats

    @classmethod
    def of(cls, block: Block, count: int) -> "RateSample":
        population = block.projection.population[:, :, :-1]
        return cls(
            block.mortality.rates[..., :count],
            block.fertility.rates.sum(axis=1)[..., :count],
            block.model.migration.by_age_group(block.migration, population)[..., :count],
        )


def rate_frames(model: Model, samples: Sequence[RateSample]) -> list[tuple[str, pl.DataFrame]]:
    """The samples are joined a few years at a time, to bound the memory."""
    frames = []
    for start in range(0, samples[0].asmr.shape[-2], YEARS_AT_ONCE):
        years = slice(start, start + YEARS_AT_ONCE)
        fields = zip(*((one.asmr, one.asfr, one.migrants) for one in samples), strict=True)
        joined = (np.concatenate([part[..., years, :] for part in parts], -1) for parts in fields)
        frames += _summarise(model, model.jump_off + start, RateSample(*joined))
    return frames


def _summarise(model: Model, first_year: int, sample: RateSample) -> list[tuple[str, pl.DataFrame]]:
    years = first_year + np.arange(sample.asmr.shape[-2])
    table = LifeTable.from_rates(sample.asmr)
    measures = {
        "asmr": sample.asmr,
        "qx": 1 - table.surviving,
        "lx": table.survivors,
        "ex": table.expectancy,
    }
    frames = []
    for measure, values in measures.items():
        axes: dict[str, Labels] = {"measure": [measure], "age": AGES, "sex": SEXES, "year": years}
        shape = len(AGES), len(SEXES), len(years)  # a unisex model has one row for both
        columns = {name: np.broadcast_to(own, shape) for name, own in summary(values).items()}
        frames.append(("rate_quantiles", grid(axes, columns)))
    axes = {
        "measure": ["asfr"],
        "sex": ["female"],
        "age": model.fertility.factors.ages,
        "year": years,
    }
    frames.append(("rate_quantiles", grid(axes, summary(sample.asfr))))
    axes = {
        "age_from": np.array(AGE_GROUP_STARTS),
        "sex": SEXES,
        "nationality": model.migration.nationalities,
        "year": years,
    }
    ends = {start: end - 1 for start, end in pairwise(AGE_GROUP_STARTS)}
    age_to = pl.col("age_from").replace_strict(ends, default=None)
    migration = grid(axes, summary(sample.migrants)).with_columns(age_to=age_to)
    return [*frames, ("migration_quantiles", migration)]
