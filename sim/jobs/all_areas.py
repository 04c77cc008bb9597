"""The job that simulates every loaded area, and goes on past one that fails."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection
from numpy.linalg import LinAlgError

from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.frames.run import Run
from cohortcast.sim.jobs.fitting import Fitted, Request, check
from cohortcast.sim.jobs.simulate import Frames, fit_area, free_name, store
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.store.marts import populated_areas
from cohortcast.sim.store.mortality import areas_with_death_rates
from cohortcast.sim.store.runs import run_areas
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import require_free_space, writing
from cohortcast.warehouse.progress import Progress, no_progress

AREAS_AT_ONCE = 2
LARGEST_HELD = 100_000_000  # bytes
AREA_FAULTS = (UserError, LinAlgError)


class _Started(NamedTuple):
    run: Run
    frames: Frames


@dataclass
class Tally:
    runs: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)  # by area


def simulate_all(db: Path | str, request: Request, progress: Progress = no_progress) -> Tally:
    """A run for each area that has a population. One that fails is named, and the others kept."""
    check(request)
    spec = load_spec(request.model, "", request.settings)  # a faulty spec is no area's fault
    tally = Tally()
    with (
        open_executor(request.scheduler) as executor,
        writing(Path(db)) as connection,
        ThreadPoolExecutor(AREAS_AT_ONCE) as pool,
    ):
        geos = (areas_with_death_rates if spec.only else populated_areas)(connection)
        # While one area is written and the next is fitted, others are simulated.
        ahead = Executor(pool.submit, AREAS_AT_ONCE // 2)
        started = ahead.map(partial(_start, executor), _fits(connection, geos, request))
        with progress("Simulating", len(geos)) as advance:
            for geo, outcome in zip(geos, started, strict=True):
                if not isinstance(outcome, Exception):
                    require_free_space(Path(db), outcome.run.size())
                try:
                    tally.runs.append(_finish(connection, outcome, request))
                except AREA_FAULTS as error:
                    tally.failures[geo] = str(error)
                advance(1)
    if not tally.runs:
        causes = [f"{geo}: {cause}" for geo, cause in tally.failures.items()]
        raise UserError("\n  ".join(["No loaded area could be simulated.", *causes]))
    return tally


def _fits(
    connection: DuckDBPyConnection, geos: Sequence[str], request: Request
) -> Iterator[Fitted | Exception]:
    for geo in geos:
        try:
            yield fit_area(connection, geo, request, is_alone=False)
        except AREA_FAULTS as error:
            yield error


def _start(executor: Executor, fitted: Fitted | Exception) -> _Started | Exception:
    """A small run is simulated whole. A large one is left to be simulated as it is written."""
    if isinstance(fitted, Exception):
        return fitted
    try:
        run = fitted.ready(executor)
        frames = run.frames(executor, lambda _: None)
        return _Started(run, list(frames) if run.size() < LARGEST_HELD else frames)
    except AREA_FAULTS as error:
        return error


def _finish(connection: DuckDBPyConnection, started: _Started | Exception, request: Request) -> str:
    if isinstance(started, Exception):
        raise started
    name = free_name(started.run.name, set(run_areas(connection)), request)
    if not isinstance(started.frames, list):  # it can still fail, and must then undo only itself
        connection.commit()
        connection.begin()
    try:
        store(connection, replace(started.run, name=name), started.frames)
    except AREA_FAULTS:
        connection.rollback()
        connection.begin()
        raise
    return name
