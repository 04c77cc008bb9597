"""A run with regions: all the rows of the country's run, and then those of its regions."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import partial

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.grid import grid
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.frames.run import Run
from cohortcast.sim.regions.account import describe, notes, reconciliation
from cohortcast.sim.regions.cells import bands
from cohortcast.sim.regions.evidence import Rows
from cohortcast.sim.regions.forecast import Batch, Regions, fit_division
from cohortcast.sim.regions.residents import Residents, as_rows, further_residents
from cohortcast.sim.regions.settings import Settings

TOPIC = "regions"
SETTINGS, RESIDENTS = "region_settings", "region_residents"  # among the run's stored inputs
# The first ages of the bands that are stored. The dbt macro `region_band_starts` has them too.
BAND_STARTS = (0, 3, 5, 6, 10, 12, 15, 16, 18, *range(20, 66, 5), 67, *range(70, 91, 5))
PARTS_OF_A_PERSON = 100  # the unit in which they are
ROWS_AT_ONCE = 1024  # turned into columns within the cache
BYTES_PER_ROW = 160
CHECK_POSITION = 1000  # after the country's


@dataclass(frozen=True)
class RegionalRun(Run):
    regions: Regions = field(kw_only=True)
    description: pl.DataFrame = field(kw_only=True)
    check: tuple[bool, str] = field(kw_only=True)

    def size(self) -> int:
        rows = len(self.description) * (self.simulation.horizon + 1) * self.trajectories
        return super().size() + BYTES_PER_ROW * rows

    def frames(
        self, executor: Executor, advance: Callable[[int], None]
    ) -> Iterator[tuple[str, pl.DataFrame]]:
        yield from super().frames(executor, lambda _: None)  # the regions take most of the time
        yield "regions", self.description
        check = {"position": CHECK_POSITION, "check": "regions_match_country"}
        yield "checks", pl.DataFrame([check | {"passed": self.check[0], "detail": self.check[1]}])
        task = partial(_rows, self.regions, self.past.jump_off, self.with_cells)
        for rows in executor.map(task, self.regions.batches(self.simulation, self.trajectories)):
            yield "region_paths", rows
            advance(rows["trajectory"].n_unique())


def keep_inputs(past: Observations, rows: Rows, residents: Residents) -> None:
    rows.keep_in(past)
    past.keep(SETTINGS, pl.DataFrame([asdict(Settings())]))
    past.keep(RESIDENTS, as_rows(residents))


def with_regions(run: Run) -> RegionalRun:
    """From the inputs that are kept in the run's past, to whose notes it adds."""
    past, simulation = run.past, run.simulation
    rows, settings = Rows.kept_in(past), Settings(**past.kept(SETTINGS).row(0, named=True))
    regions, evidence = fit_division(rows, past.read("population"), simulation, settings)
    model = regions.model
    description = describe(rows, evidence, model, regions.rates)
    check = reconciliation(description, float(evidence.country[-1].sum(dtype=float)), model.year)
    years = range(past.jump_off, past.jump_off + simulation.horizon + 1)
    further = further_residents(past.kept(RESIDENTS), description, years)
    for text in notes(rows, evidence, model, description, past.jump_off):
        past.note(TOPIC, text)
    past.note(TOPIC, check[1], routine=not check[0])  # a failed check is shown as it is
    for region, year, persons in past.kept(RESIDENTS).iter_rows():
        past.note(
            TOPIC,
            f"Assumed: {region} has {persons:+,.0f} residents in {year}, against the same run "
            "without this. The other regions make up the difference.",
        )
    regions = replace(regions, further=further)
    return RegionalRun(**vars(run), regions=regions, description=description, check=check)


def _rows(regions: Regions, jump_off: int, with_cells: bool, batch: Batch) -> pl.DataFrame:
    starts = BAND_STARTS if with_cells else (0, 20, 65, 67)
    outcome = regions.split(batch, bands(starts))
    # Neighbouring rows of like size take fewer bits.
    order = np.argsort(regions.model.shares.sum(axis=1), kind="stable")

    def column(values: Floats, kind: type = np.float32) -> Floats:
        closing = [(0, len(outcome.population) - len(values)), (0, 0), (0, 0)]
        return (
            np.pad(values, closing, constant_values=np.nan).transpose(2, 0, 1)[order].astype(kind)
        )

    columns = {"population": column(outcome.population, float)}
    for name in ("births", "deaths", "net_migrants", "net_internal_migrants"):
        columns[name] = column(getattr(outcome, name))
    axes = {
        "geo": [regions.model.geos[at] for at in order],
        "year": range(jump_off, jump_off + len(outcome.population)),
        "trajectory": range(batch.first + 1, batch.first + batch.kept + 1),
    }
    by_age = outcome.by_age.transpose(2, 0, 1, 3, 4)[order].reshape(-1, len(SEXES) * len(starts))
    by_band = np.empty(by_age.shape[::-1], np.int64)
    for first in range(0, len(by_age), ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        by_band[:, rows] = np.rint(PARTS_OF_A_PERSON * by_age[rows]).T
    names = (f"{sex}_{age}" for sex in SEXES for age in starts)
    counts = (pl.Series(name, own) for name, own in zip(names, by_band, strict=True))
    return grid(axes, columns).fill_nan(None).with_columns(counts)
