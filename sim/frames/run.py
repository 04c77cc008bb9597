"""A run: from a fitted model to all the rows that are stored of it."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain

import polars as pl

from cohortcast.sim.core.arrays import AGES, SEXES
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.checks import Check, Checker, single_path
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.mortality_checks import rising_rates
from cohortcast.sim.engine.simulation import Simulation, block_count
from cohortcast.sim.frames.cohorts import QUICK_SAMPLE, Frames, fertility_frames, life_table_frames
from cohortcast.sim.frames.fit import fit_frames
from cohortcast.sim.frames.likelihood import likelihood_frames
from cohortcast.sim.frames.rates import RateSample, rate_frames
from cohortcast.sim.frames.trajectories import BlockOutput, simulate_block
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import Assumed, option
from cohortcast.warehouse.progress import Advance

# A correction of a smaller share of the rates, or of its square of the people, is routine.
SLIGHT = 0.01
LAST_BLOCKS = 10  # they take about as long to write as the sample's quantiles to work out


@dataclass(frozen=True)
class Run:
    name: str
    model_name: str
    simulation: Simulation
    past: Observations
    trajectories: int
    assumed: Assumed
    with_cells: bool
    checker: Checker | None = None
    label: str = ""
    assumption_table: str = ""  # its name
    refuses_absurd: bool = True

    @property
    def rate_sample(self) -> int:
        return min(self.trajectories, self.simulation.model.spec.rate_sample)

    def size(self) -> int:
        """Roughly the bytes that it takes in the warehouse."""
        model = self.simulation.model
        per_year = 50 + len(model.shocks.names) + 50 * bool(model.economy)
        per_year += len(AGES) * len(SEXES) * self.with_cells
        return 4 * per_year * (self.simulation.horizon + 1) * (self.trajectories + 1000)

    def frames(self, executor: Executor, advance: Advance) -> Frames:
        """Start to simulate, and give each table's rows as they come. Adds notes to `past`."""
        task = partial(simulate_block, self.simulation, self.trajectories, self.with_cells)
        outputs = executor.map(task, range(block_count(self.trajectories)))
        cohorts = self._cohort_frames(executor) if self.with_cells else ()
        return chain(self._fit_frames(), self._gathered(outputs, advance), cohorts)

    def _fit_frames(self) -> Frames:
        yield from fit_frames(self.simulation.model)
        yield from likelihood_frames(self.simulation.model.mortality)

    def _cohort_frames(self, executor: Executor) -> Frames:
        count = min(self.rate_sample, QUICK_SAMPLE)
        task = partial(life_table_frames, self.simulation)
        return chain.from_iterable(executor.map(task, [count]))

    def _gathered(self, outputs: Iterator[BlockOutput], advance: Advance) -> Frames:
        model = self.simulation.model
        samples: list[RateSample] = []
        negative_rates, reassigned, extinct = 0, 0.0, 0
        # The last rows are written by one core, which leaves the other to sort the sample.
        summarised_after = max(
            block_count(self.rate_sample), block_count(self.trajectories) - LAST_BLOCKS
        )
        with ThreadPoolExecutor(1) as aside:  # the samples are too large to send to a cluster
            for number, output in enumerate(outputs, start=1):
                if output.to_check and self.checker:
                    yield "checks", self._checks(self.checker.checks(output.to_check))
                samples += [output.sample] if output.sample else []
                if number == summarised_after:
                    rates = aside.submit(rate_frames, model, samples)
                yield from output.frames
                negative_rates += output.negative_rates
                reassigned += output.reassigned_emigrants
                extinct += output.extinct
                advance(output.trajectories)
            yield from fertility_frames(model, [sample.asfr for sample in samples])
            yield from rates.result()
        self._note_corrections(negative_rates, reassigned, extinct)

    def _checks(self, checks: list[Check]) -> pl.DataFrame:
        absurd = [check.detail for check in checks if check.is_absurd]
        if absurd and self.refuses_absurd:
            remedy = "" if self.model_name == "default" else f" Try {option('model', 'default')}."
            raise UserError(
                f"The forecast of {self.past.geo} is absurd, and was not stored. "
                f"{' '.join(absurd)} The data may be in the wrong unit, or the model may not suit "
                f"them.{remedy}"
            )
        checks += rising_rates(self.simulation)
        checks += single_path(self.trajectories, is_central=self.simulation.is_central)
        schema = {"check": pl.String, "passed": pl.Boolean, "detail": pl.String}
        rows = pl.DataFrame([check[:3] for check in checks], schema, orient="row")
        return rows.with_row_index("position", offset=1)

    def _note_corrections(self, negative_rates: int, reassigned: float, extinct: int) -> None:
        years = self.trajectories * self.simulation.horizon
        if self.simulation.has_chance:
            self.past.note(
                "chance",
                "The area is small, so births and deaths are drawn by chance. The TFR and the life "
                "expectancies vary with them, as observed ones do. So few events show a recent "
                "turn only faintly, so the forecast leans on what is usual.",
            )
        if negative_rates:
            rates = years * self.simulation.model.fertility.factors.level.size
            self.past.note(
                "fertility",
                f"{100 * negative_rates / rates:.2g}% of the simulated rates were negative. They "
                "are set to zero, and the other ages are scaled to keep the TFR.",
                routine=negative_rates < SLIGHT * rates,
            )
        if reassigned:
            self.past.note(
                "migration",
                "Emigrants drawn for a cohort too small to supply them are taken from the other "
                f"cohorts: {_rounded(reassigned / years)} a year on average.",
                routine=reassigned / years < max(1, SLIGHT**2 * self.simulation.model.start.sum()),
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
