"""A run of mortality alone: death rates, life tables and life expectancies, and no people."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import NamedTuple

import polars as pl

from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES, Floats
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.engine.mortality_checks import mortality_checks
from cohortcast.sim.engine.outlook import Outlook, first_age, sexes_of
from cohortcast.sim.engine.simulation import MortalitySimulation, block_count
from cohortcast.sim.frames.cohorts import Frames
from cohortcast.sim.frames.rates import by_year, life_table_summaries
from cohortcast.sim.frames.run import Run
from cohortcast.sim.frames.trajectories import index_frames, indicator_frame, require_finite
from cohortcast.warehouse.progress import Advance


class Output(NamedTuple):
    frames: list[tuple[str, pl.DataFrame]]
    rates: Floats | None  # of a block that is in the sample, whole


@dataclass(frozen=True)
class MortalityRun(Run):
    simulation: MortalitySimulation  # type: ignore[assignment]
    recent: pl.DataFrame = field(kw_only=True)  # the observed rates that the checks need

    def frames(self, executor: Executor, advance: Advance) -> Frames:
        task = partial(_simulate_block, self.simulation, self.trajectories)
        outputs = executor.map(task, range(block_count(self.trajectories)))
        cohorts = self._cohort_frames(executor)
        return chain(self._fit_frames(), self._with_life_tables(outputs, advance), cohorts)

    def _with_life_tables(self, outputs: Iterator[Output], advance: Advance) -> Frames:
        model, samples = self.simulation.model, []
        with ThreadPoolExecutor(1) as aside:
            for number, (frames, rates) in enumerate(outputs):
                if rates is not None:
                    samples.append(rates[..., : self.rate_sample - number * BLOCK])
                    if not number:
                        yield "checks", self._checked(rates)
                if number + 1 == block_count(self.rate_sample):
                    tables = aside.submit(_life_tables, model, samples)
                yield from frames
                advance(min(BLOCK, self.trajectories - number * BLOCK))
            yield "rate_quantiles", tables.result()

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
    youngest, ages = first_age(model), AGES[first_age(model) :]
    summaries = life_table_summaries([own[youngest:] for own in samples], from_birth=not youngest)
    frames = [
        by_year(model, {"measure": [measure], "age": ages, "sex": SEXES}, columns)
        for measure, columns in summaries.items()
    ]
    return pl.concat(frames).filter(pl.col("sex").is_in(sexes_of(model)))
