"""Quantiles of rates, life tables and migration, which are too large to keep per trajectory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from cohortcast.sim.components.migration import AGE_GROUP_STARTS
from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.core.grid import Labels, Summary, grid, of_sorted, summary
from cohortcast.sim.core.life_table import LifeTable, chances_of_dying
from cohortcast.sim.engine.model import Model, MortalityModel
from cohortcast.sim.engine.simulation import Block

YEARS_AT_ONCE = 2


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
    rates = [
        by_year(model, {"measure": [measure], "age": AGES, "sex": SEXES}, columns)
        for measure, columns in life_table_summaries([one.asmr for one in samples]).items()
    ]
    mothers: dict[str, Labels] = {
        "measure": ["asfr"],
        "sex": ["female"],
        "age": model.fertility.factors.ages,
    }
    rates.append(by_year(model, mothers, _summary([one.asfr for one in samples])))
    groups: dict[str, Labels] = {
        "age_from": np.array(AGE_GROUP_STARTS),
        "sex": SEXES,
        "nationality": model.migration.nationalities,
    }
    ends = {start: end - 1 for start, end in pairwise(AGE_GROUP_STARTS)}
    migration = by_year(model, groups, _summary([one.migrants for one in samples])).with_columns(
        age_to=pl.col("age_from").replace_strict(ends, default=None)
    )
    return [*(("rate_quantiles", own) for own in rates), ("migration_quantiles", migration)]


def life_table_summaries(rates: Sequence[Floats], *, from_birth: bool = True) -> dict[str, Summary]:
    """By measure, from samples of death rates."""
    parts = []
    for asmr in _joined(rates):
        table = LifeTable.from_rates(asmr, from_birth=from_birth)
        asmr.sort()
        # Sorting takes most of the time, and the chances of dying have the order of the rates.
        qx = chances_of_dying(asmr, from_birth=from_birth)
        qx[0].sort()  # infants' do only up to rounding
        lx, ex = (summary(own, overwrite=True) for own in (table.survivors, table.expectancy))
        parts.append({"asmr": of_sorted(asmr), "qx": of_sorted(qx), "lx": lx, "ex": ex})
    return {measure: _all_years([part[measure] for part in parts]) for measure in parts[0]}


def by_year(model: MortalityModel, axes: dict[str, Labels], columns: Summary) -> pl.DataFrame:
    """The last axis of `columns` is the year. A unisex model's one row stands for both sexes."""
    axes = axes | {"year": model.jump_off + np.arange(columns["mean"].shape[-1])}
    shape = tuple(map(len, axes.values()))
    return grid(axes, {name: np.broadcast_to(own, shape) for name, own in columns.items()})


def _summary(samples: Sequence[Floats]) -> Summary:
    return _all_years([summary(values, overwrite=True) for values in _joined(samples)])


def _joined(samples: Sequence[Floats]) -> Iterator[Floats]:
    """All trajectories, a few years at a time to bound the memory."""
    for start in range(0, samples[0].shape[-2], YEARS_AT_ONCE):
        yield np.concatenate([own[..., start : start + YEARS_AT_ONCE, :] for own in samples], -1)


def _all_years(parts: Sequence[Summary]) -> Summary:
    return {name: np.concatenate([part[name] for part in parts], -1) for name in parts[0]}
