"""The forecasting jobs: simulate some areas or all, and repeat a stored run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from duckdb import DuckDBPyConnection
from numpy.linalg import LinAlgError

from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.jobs.fitting import ASSUMED_ROWS, Fitted, Request, check, fit, rows_for
from cohortcast.sim.spec.files import load_spec, model_name
from cohortcast.sim.store.marts import observe, populated_areas
from cohortcast.sim.store.runs import read_run, run_areas, write_run
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, require_free_space, writing
from cohortcast.warehouse.file.runs import delete_run
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.progress import Advance, Progress, no_progress

__all__ = ["Request", "repeat", "simulate", "simulate_all"]


@dataclass
class Tally:
    runs: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)  # by area


def simulate(db: Path | str, request: Request, progress: Progress = no_progress) -> list[str]:
    """Fit, simulate and store one run per area, all or none. Returns the runs' names."""
    check(request)
    with open_executor(request.scheduler) as executor:
        with reading(Path(db)) as connection:
            geos = list(dict.fromkeys(resolve_area(connection, area) for area in request.areas))
            fits = [_fit(connection, geo, request, is_alone=len(geos) == 1) for geo in geos]
        return _store_all(Path(db), fits, request, executor, progress)


def simulate_all(db: Path | str, request: Request, progress: Progress = no_progress) -> Tally:
    """A run for each area that has a population. One that fails is named, and the others kept."""
    check(request)
    load_spec(request.model, "", request.settings)  # a faulty spec is no area's fault
    tally = Tally()
    with open_executor(request.scheduler) as executor, writing(Path(db)) as connection:
        geos = populated_areas(connection)
        with progress("Simulating", len(geos)) as advance:
            for geo in geos:
                try:
                    fitted = _fit(connection, geo, request, is_alone=False)
                    require_free_space(Path(db), fitted.run.size())
                    name = _free_name(fitted.run.name, set(run_areas(connection)), request)
                    _store(connection, fitted, name, executor, lambda _: None)
                except (UserError, LinAlgError) as error:
                    connection.rollback()  # brings back the run that this one was to replace
                    tally.failures[geo] = str(error)
                else:
                    connection.commit()
                    tally.runs.append(name)
                connection.begin()
                advance(1)
    if not tally.runs:
        causes = [f"{geo}: {cause}" for geo, cause in tally.failures.items()]
        raise UserError("\n  ".join(["No loaded area could be simulated.", *causes]))
    return tally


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
        stored = read_run(connection, name)
    request = Request(
        [stored.past.geo],
        stored.model_name,
        horizon=stored.horizon,
        trajectories=stored.trajectories if trajectories is None else trajectories,
        seed=stored.seed,
        run=new_name,
        assume=stored.assumed,
        summaries_only=summaries_only,
        central=stored.is_central,
        label=stored.label,
        assumption_table=stored.assumption_table,
    )
    check(request)
    with open_executor() as executor:
        fitted = fit(
            new_name or name, stored.model_name, stored.spec, stored.past, request,
            is_checked=stored.is_checked,
        )  # fmt: skip
        # What was stored once is given again, whatever a later release thinks of it.
        fitted = fitted._replace(run=replace(fitted.run, refuses_absurd=False))
        return _store_all(Path(db), [fitted], request, executor, progress)


def _fit(connection: DuckDBPyConnection, geo: str, request: Request, *, is_alone: bool) -> Fitted:
    model, spec = model_name(request.model), load_spec(request.model, geo, request.settings)
    past = observe(connection, geo, request.jump_off)
    if request.assumed_rows is not None:
        past.keep(ASSUMED_ROWS, rows_for(geo, request.assumed_rows))
    name = request.run if is_alone or not request.run else f"{request.run}-{geo}"
    return fit(name or f"{geo}-{model}-{past.jump_off}", model, spec, past, request)


def _store_all(
    db: Path, fits: Sequence[Fitted], request: Request, executor: Executor, progress: Progress
) -> list[str]:
    require_free_space(db, sum(fitted.run.size() for fitted in fits))
    with writing(db) as connection:
        taken = set(run_areas(connection))
        names = [_free_name(fitted.run.name, taken, request) for fitted in fits]
        with progress("Simulating", request.trajectories * len(fits)) as advance:
            for name, fitted in zip(names, fits, strict=True):
                _store(connection, fitted, name, executor, advance)
    return names


def _store(
    connection: DuckDBPyConnection, fitted: Fitted, name: str, executor: Executor, advance: Advance
) -> None:
    if name in run_areas(connection):
        delete_run(connection, name)
    run = replace(fitted.ready(executor), name=name)
    write_run(connection, run, run.frames(executor, advance))


def _free_name(name: str, taken: set[str], request: Request) -> str:
    if name not in taken or request.replace:
        return name
    if request.run:
        raise UserError(
            f"A run called {name!r} exists. Choose another {option('run')}, or overwrite it "
            f"with {option('replace', True)}."
        )
    return next(numbered for at in count(2) if (numbered := f"{name}-{at}") not in taken)
