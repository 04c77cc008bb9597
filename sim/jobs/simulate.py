"""The forecasting jobs: simulate named areas, and repeat a stored run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.frames.run import Run
from cohortcast.sim.jobs.fitting import Fitted, Request, check, fit, keep_table
from cohortcast.sim.regions.run import keep_inputs, with_regions
from cohortcast.sim.spec.files import load_spec, model_name
from cohortcast.sim.store.marts import observe
from cohortcast.sim.store.mortality import observe_mortality
from cohortcast.sim.store.regions import has_regions, read_regions
from cohortcast.sim.store.runs import StoredRun, read_run, run_areas, write_run
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, require_free_space, writing
from cohortcast.warehouse.file.runs import delete_run
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.progress import Progress, no_progress

__all__ = ["Request", "repeat", "simulate"]

Frames = Iterable[tuple[str, pl.DataFrame]]


def simulate(db: Path | str, request: Request, progress: Progress = no_progress) -> list[str]:
    """Fit, simulate and store one run per area, all or none. Returns the runs' names."""
    check(request)
    with open_executor(request.scheduler) as executor:
        with reading(Path(db)) as connection:
            geos = list(dict.fromkeys(resolve_area(connection, area) for area in request.areas))
            fits = [fit_area(connection, geo, request, is_alone=len(geos) == 1) for geo in geos]
            _free_names(connection, fits, request)  # a name in use is refused before the work
        return _store_all(Path(db), fits, request, executor, progress)


def repeat(
    db: Path | str,
    name: str,
    new_name: str | None = None,
    trajectories: int | None = None,
    summaries_only: bool = False,
    progress: Progress = no_progress,
) -> list[str]:
    """Run `name` again from its stored spec and observations, whatever was loaded since."""
    with reading(Path(db)) as connection:
        stored, is_split = read_run(connection, name), has_regions(connection, name)
    request = replace(
        _request_of(stored),
        trajectories=stored.trajectories if trajectories is None else trajectories,
        run=new_name,
        summaries_only=summaries_only,
    )
    check(request)
    with open_executor() as executor:
        fitted = refit(stored, new_name or name, request)
        if is_split:
            fitted = fitted._replace(run=with_regions(fitted.run))
        return _store_all(Path(db), [fitted], request, executor, progress)


def refit(stored: StoredRun, name: str, request: Request | None = None) -> Fitted:
    """The run that was stored, ready to give the same trajectories again."""
    fitted = fit(
        name, stored.model_name, stored.spec, stored.past, request or _request_of(stored),
        is_checked=stored.is_checked,
    )  # fmt: skip
    # What was stored once is given again, whatever a later release thinks of it.
    return fitted._replace(run=replace(fitted.run, refuses_absurd=False))


def _request_of(stored: StoredRun) -> Request:
    return Request(
        [stored.past.geo],
        stored.model_name,
        horizon=stored.horizon,
        trajectories=stored.trajectories,
        seed=stored.seed,
        assume=stored.assumed,
        central=stored.is_central,
        label=stored.label,
        assumption_table=stored.assumption_table,
    )


def fit_area(
    connection: DuckDBPyConnection, geo: str, request: Request, *, is_alone: bool
) -> Fitted:
    model, spec = model_name(request.model), load_spec(request.model, geo, request.settings)
    if spec.only and request.by is not None:
        raise UserError(f"A forecast of mortality alone has no people to split {option('by')}.")
    if spec.only:
        past = observe_mortality(connection, geo, request.jump_off, spec.sex)
    else:
        past = observe(connection, geo, request.jump_off)
    keep_table(past, request)
    name = request.run if is_alone or not request.run else f"{request.run}-{geo}"
    fitted = fit(name or f"{geo}-{model}-{past.jump_off}", model, spec, past, request)
    if request.by is None:
        return fitted
    rows = read_regions(connection, geo, request.by).known_in(past.jump_off)
    keep_inputs(past, rows, request.residents)
    return fitted._replace(run=with_regions(fitted.run))


def _store_all(
    db: Path, fits: Sequence[Fitted], request: Request, executor: Executor, progress: Progress
) -> list[str]:
    require_free_space(db, sum(fitted.run.size() for fitted in fits))
    with progress("Simulating", request.trajectories * len(fits)) as advance:
        runs = (fitted.ready(executor) for fitted in fits)
        started = ((run, run.frames(executor, advance)) for run in runs)
        first = next(started)  # it gets under way while the file is copied and opened
        with writing(db) as connection:
            names = _free_names(connection, fits, request)
            for name, (run, frames) in zip(names, chain([first], started), strict=True):
                store(connection, replace(run, name=name), frames)
    return names


def _free_names(
    connection: DuckDBPyConnection, fits: Sequence[Fitted], request: Request
) -> list[str]:
    taken = set(run_areas(connection))
    return [free_name(fitted.run.name, taken, request) for fitted in fits]


def store(connection: DuckDBPyConnection, run: Run, frames: Frames) -> None:
    if run.name in run_areas(connection):
        delete_run(connection, run.name)
    write_run(connection, run, frames)


def free_name(name: str, taken: set[str], request: Request) -> str:
    if name not in taken or request.replace:
        return name
    if request.run:
        raise UserError(
            f"A run called {name!r} exists. Choose another {option('run')}, or overwrite it "
            f"with {option('replace', True)}."
        )
    return next(numbered for at in count(2) if (numbered := f"{name}-{at}") not in taken)
