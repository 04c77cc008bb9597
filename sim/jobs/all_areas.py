"""The job that simulates every loaded area, and goes on past one that fails."""

from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection
from numpy.linalg import LinAlgError

from cohortcast.sim.engine.executor import Executor, open_executor, threads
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


class _Prepared(NamedTuple):
    run: Run
    frames: Frames | None  # None if they are too large to hold, and simulated as they are written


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
        connection.cursor() as reader,
        threads(1) as fitter,  # the estimators of statsmodels are not safe on several
        threads(AREAS_AT_ONCE, ahead=AREAS_AT_ONCE) as preparer,
    ):
        geos = (areas_with_death_rates if spec.only else populated_areas)(connection)
        # While one area is written, the next are fitted and simulated.
        fits = fitter.futures(partial(fit_area, reader, request=request, is_alone=False), geos)
        futures = preparer.futures(partial(_prepare, executor), fits)
        with progress("Simulating", len(geos)) as advance, closing(futures):
            for geo, future in zip(geos, futures, strict=True):
                if not future.exception():  # a full disk is no area's fault either
                    require_free_space(Path(db), future.result().run.size())
                try:
                    tally.runs.append(_store(connection, future.result(), request, executor))
                except AREA_FAULTS as error:
                    tally.failures[geo] = str(error)
                advance(1)
    if not tally.runs:
        causes = [f"{geo}: {cause}" for geo, cause in tally.failures.items()]
        raise UserError("\n  ".join(["No loaded area could be simulated.", *causes]))
    return tally


def _prepare(executor: Executor, fit: Future[Fitted]) -> _Prepared:
    run = fit.result().ready(executor)
    is_small = run.size() < LARGEST_HELD
    return _Prepared(run, list(run.frames(executor, _unreported)) if is_small else None)


def _store(
    connection: DuckDBPyConnection, prepared: _Prepared, request: Request, executor: Executor
) -> str:
    name = free_name(prepared.run.name, set(run_areas(connection)), request)
    run = replace(prepared.run, name=name)
    if prepared.frames is not None:
        store(connection, run, prepared.frames)
        return name
    connection.commit()  # this run can still fail, and must then undo only itself
    connection.begin()
    try:
        store(connection, run, run.frames(executor, _unreported))
    except AREA_FAULTS:
        connection.rollback()
        connection.begin()
        raise
    return name


def _unreported(trajectories: int) -> None:
    """Progress is counted in areas."""
