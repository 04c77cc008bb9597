"""A run: from a fitted model to all the rows that are stored of it."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import polars as pl

from cohortcast.sim.core.arrays import AGES, SEXES
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.simulation import Simulation, block_count
from cohortcast.sim.frames.fit import fit_frames
from cohortcast.sim.frames.rates import RateSample, rate_frames
from cohortcast.sim.frames.trajectories import simulate_block
from cohortcast.warehouse.notation import Assumed


@dataclass(frozen=True)
class Run:
    name: str
    model_name: str
    simulation: Simulation
    past: Observations
    trajectories: int
    assumed: Assumed
    with_cells: bool

    @property
    def rate_sample(self) -> int:
        return min(self.trajectories, self.simulation.model.spec.rate_sample)

    def size(self) -> int:
        """Roughly the bytes that it takes in the warehouse."""
        model = self.simulation.model
        per_year = 50 + len(model.shocks.names) + 50 * bool(model.economy)
        per_year += len(AGES) * len(SEXES) * self.with_cells
        return 4 * per_year * (self.simulation.horizon + 1) * (self.trajectories + 1000)

    def frames(
        self, executor: Executor, advance: Callable[[int], None]
    ) -> Iterator[tuple[str, pl.DataFrame]]:
        """Simulate, giving each table's rows as they come. Adds to the notes of `past`."""
        model = self.simulation.model
        task = partial(simulate_block, self.simulation, self.trajectories, self.with_cells)
        outputs = executor.map(task, range(block_count(self.trajectories)))
        samples: list[RateSample] = []
        negative_rates, reassigned, extinct = 0, 0.0, 0
        with ThreadPoolExecutor(1) as aside:  # the samples are too large to send to a cluster
            for number, output in enumerate(outputs, start=1):
                samples += [output.sample] if output.sample else []
                if number == block_count(self.rate_sample):
                    rates = aside.submit(rate_frames, model, samples)
                yield from output.frames
                negative_rates += output.negative_rates
                reassigned += output.reassigned_emigrants
                extinct += output.extinct
                advance(output.trajectories)
            yield from fit_frames(model)
            yield from rates.result()
        self._note_corrections(negative_rates, reassigned, extinct)

    def _note_corrections(self, negative_rates: int, reassigned: float, extinct: int) -> None:
        years = self.trajectories * self.simulation.horizon
        if negative_rates:
            rates = years * self.simulation.model.fertility.factors.level.size
            self.past.note(
                "fertility",
                f"{100 * negative_rates / rates:.2g}% of the simulated rates were negative. They "
                "are set to zero, and the other ages are scaled to keep the TFR.",
            )
        if reassigned:
            self.past.note(
                "migration",
                "Emigrants drawn for a cohort too small to supply them are taken from the other "
                f"cohorts: {_rounded(reassigned / years)} a year on average.",
            )
        if extinct:
            self.past.note(
                "migration",
                f"Emigration empties the area in {extinct:,} trajectories. It stops there, and "
                "while nobody is left, they have no ratios or median age and drop out of those "
                "quantiles.",
            )


def _rounded(persons: float) -> str:
    return f"{persons:,.0f}" if persons >= 1 else "less than 1"
