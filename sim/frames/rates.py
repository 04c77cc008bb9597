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

YEARS_AT_ONCE = 2
LIFE_TABLE = ("asmr", "qx", "lx", "ex")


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
    horizon = samples[0].asmr.shape[-2]
    spans = (slice(start, start + YEARS_AT_ONCE) for start in range(0, horizon, YEARS_AT_ONCE))
    parts = [_summaries(samples, span) for span in spans]
    years = model.jump_off + np.arange(horizon)

    def rows(measure: str, axes: dict[str, Labels]) -> pl.DataFrame:
        shape = *map(len, axes.values()), horizon  # a unisex model has one row for both sexes
        columns = {
            name: np.broadcast_to(np.concatenate([one[measure][name] for one in parts], -1), shape)
            for name in parts[0][measure]
        }
        return grid(axes | {"year": years}, columns)

    rates = [
        *(rows(name, {"measure": [name], "age": AGES, "sex": SEXES}) for name in LIFE_TABLE),
        rows("asfr", {"measure": ["asfr"], "sex": ["female"], "age": model.fertility.factors.ages}),
    ]
    groups: dict[str, Labels] = {
        "age_from": np.array(AGE_GROUP_STARTS),
        "sex": SEXES,
        "nationality": model.migration.nationalities,
    }
    ends = {start: end - 1 for start, end in pairwise(AGE_GROUP_STARTS)}
    age_to = pl.col("age_from").replace_strict(ends, default=None)
    migration = rows("migrants", groups).with_columns(age_to=age_to)
    return [*(("rate_quantiles", own) for own in rates), ("migration_quantiles", migration)]


def _summaries(samples: Sequence[RateSample], years: slice) -> dict[str, dict[str, Floats]]:
    """By measure and summary column."""
    fields = zip(*((one.asmr, one.asfr, one.migrants) for one in samples), strict=True)
    asmr, asfr, migrants = (
        np.concatenate([part[..., years, :] for part in parts], -1) for parts in fields
    )
    table = LifeTable.from_rates(asmr)
    columns = asmr, 1 - table.surviving, table.survivors, table.expectancy
    measures = dict(zip(LIFE_TABLE, columns, strict=True)) | {"asfr": asfr, "migrants": migrants}
    return {measure: summary(values, overwrite=True) for measure, values in measures.items()}
