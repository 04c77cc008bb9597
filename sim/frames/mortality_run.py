"""A run of mortality alone: death rates, life tables and life expectancies, and no people."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES, Floats
from cohortcast.sim.core.grid import Labels, grid, summary
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.engine.mortality_checks import mortality_checks
from cohortcast.sim.engine.outlook import Outlook, first_age, sexes_of
from cohortcast.sim.engine.simulation import MortalitySimulation, block_count
from cohortcast.sim.frames.cohorts import QUICK_SAMPLE, life_table_frames
from cohortcast.sim.frames.fit import fit_frames
from cohortcast.sim.frames.likelihood import likelihood_frames
from cohortcast.sim.frames.rates import LIFE_TABLE, YEARS_AT_ONCE
from cohortcast.sim.frames.run import Run
from cohortcast.sim.frames.trajectories import index_frames, indicator_frame, require_finite


class Output(NamedTuple):
    frames: list[tuple[str, pl.DataFrame]]
    rates: Floats | None  # of a block that is in the sample, whole


@dataclass(frozen=True)
class MortalityRun(Run):
    simulation: MortalitySimulation  # type: ignore[assignment]
    recent: pl.DataFrame = field(kw_only=True)  # the observed rates that the checks need

    def frames(
        self, executor: Executor, advance: Callable[[int], None]
    ) -> Iterator[tuple[str, pl.DataFrame]]:
        model, samples = self.simulation.model, []
        task = partial(_simulate_block, self.simulation, self.trajectories)
        with ThreadPoolExecutor(1) as aside:
            count = min(self.rate_sample, QUICK_SAMPLE)
            cohorts = aside.submit(life_table_frames, self.simulation, count)
            outputs = executor.map(task, range(block_count(self.trajectories)))
            for number, (frames, rates) in enumerate(outputs):
                if rates is not None:
                    samples.append(rates[..., : self.rate_sample - number * BLOCK])
                    if not number:
                        yield "checks", self._checked(rates)
                if number + 1 == block_count(self.rate_sample):
                    tables = aside.submit(_life_tables, model, samples)
                yield from frames
                advance(min(BLOCK, self.trajectories - number * BLOCK))
            yield from fit_frames(model)
            yield from likelihood_frames(model.mortality)
            yield "rate_quantiles", tables.result()
            yield from cohorts.result()

    def _checked(self, rates: Floats) -> pl.DataFrame:
        is_assumed = Outlook(self.simulation, 1).is_adjusted
        model = self.simulation.model
        return self._checks(mortality_checks(model, self.recent, rates, is_assumed=is_assumed))


def _simulate_block(simulation: MortalitySimulation, trajectories: int, number: int) -> Output:
    block, model, first = simulation.block(number), simulation.model, number * BLOCK
    indicators = block.indicators(block.mortality.retiree_table())
    for sex in SEXES:
        for name, age in {"e0": 0, "e65": RETIREE_AGE, "cohort_e65": RETIREE_AGE}.items():
            if age < first_age(model) or sex not in sexes_of(model):
                del indicators[f"{name}_{sex}"]
    require_finite(indicators, min(trajectories - first, BLOCK), model.jump_off)
    ids = range(first + 1, first + BLOCK + 1)
    frames = [("indicators", indicator_frame(block, indicators, ids)), *index_frames(block, ids)]
    return Output(
        [(name, rows.filter(pl.col("trajectory") <= trajectories)) for name, rows in frames],
        block.mortality.rates if first < model.spec.rate_sample else None,
    )


def _life_tables(model: MortalityModel, samples: Sequence[Floats]) -> pl.DataFrame:
    """Survivors are of those who reach the first age that has rates."""
    youngest, frames = first_age(model), []
    for start in range(0, samples[0].shape[2], YEARS_AT_ONCE):
        years = slice(start, start + YEARS_AT_ONCE)
        asmr = np.concatenate([own[youngest:, :, years] for own in samples], axis=-1)
        table = LifeTable.from_rates(asmr, from_birth=not youngest)
        values = np.stack([asmr, 1 - table.surviving, table.survivors, table.expectancy])
        shape = *values.shape[:2], len(SEXES), values.shape[3]
        columns = summary(values, overwrite=True).items()
        labels = model.jump_off + start + np.arange(shape[-1])
        axes: dict[str, Labels] = {
            "measure": LIFE_TABLE,
            "age": AGES[youngest:],
            "sex": SEXES,
            "year": labels,
        }
        frames.append(grid(axes, {name: np.broadcast_to(own, shape) for name, own in columns}))
    return pl.concat(frames).filter(pl.col("sex").is_in(sexes_of(model)))
