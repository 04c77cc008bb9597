"""The forecasting jobs: simulate, and repeat a stored run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.assumptions import Assumption, check_assumptions
from cohortcast.sim.engine.calibration import under_assumptions
from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.frames.run import Run
from cohortcast.sim.jobs.limits import LIMITS, check_limits
from cohortcast.sim.spec.files import load_spec, model_name
from cohortcast.sim.spec.schema import Spec
from cohortcast.sim.store.marts import observe
from cohortcast.sim.store.runs import read_run, run_areas, write_run
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, require_free_space, writing
from cohortcast.warehouse.file.runs import delete_run
from cohortcast.warehouse.notation import Assumed, Table, option
from cohortcast.warehouse.progress import Progress, no_progress

LONGEST_RUN_NAME = 200


@dataclass(frozen=True)
class Request:
    areas: Sequence[str]
    model: str = "default"  # a bundled name or a spec file
    jump_off: int | None = None
    horizon: int = 50
    trajectories: int = 10_000
    seed: int = 1
    run: str | None = None  # with several areas, each run is called <run>-<geo>
    replace: bool = False
    settings: Sequence[Table] = ()  # changes to the spec, in turn
    assume: Assumed = field(default_factory=dict)
    summaries_only: bool = False
    scheduler: str | None = None


class _Fitted(NamedTuple):
    run: Run
    assumptions: list[Assumption]  # still to be applied, which may take a pilot simulation


def simulate(db: Path | str, request: Request, progress: Progress = no_progress) -> list[str]:
    """Fit, simulate and store one run per area, all or none. Returns the runs' names."""
    _check(request)
    with open_executor(request.scheduler) as executor:
        with reading(Path(db)) as connection:
            geos = list(dict.fromkeys(resolve_area(connection, area) for area in request.areas))
            model, fits = model_name(request.model), []
            for geo in geos:
                spec = load_spec(request.model, geo, request.settings)
                past = observe(connection, geo, request.jump_off)
                name = f"{request.run}-{geo}" if request.run and len(geos) > 1 else request.run
                name = name or f"{geo}-{model}-{past.jump_off}"
                fits.append(_fit(name, model, spec, past, request))
        return _store(Path(db), fits, request, executor, progress)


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
    )
    _check(request)
    with open_executor() as executor:
        fit = _fit(new_name or name, stored.model_name, stored.spec, stored.past, request)
        return _store(Path(db), [fit], request, executor, progress)


def _check(request: Request) -> None:
    size = 1e-6 * request.trajectories * request.horizon  # at about 1 kB each
    need = f"This run would need about {size:,.0f} GB." if size >= 1 else ""
    check_limits(request, LIMITS, trajectories=need)
    run = request.run
    if run is not None and not (run.strip() and run.isprintable() and len(run) <= LONGEST_RUN_NAME):
        raise UserError(f"The name of a run has 1 to {LONGEST_RUN_NAME} printable characters.")


def _fit(name: str, model: str, spec: Spec, past: Observations, request: Request) -> _Fitted:
    assumptions = check_assumptions(request.assume, past.jump_off, request.horizon)
    run = Run(
        name,
        model,
        Simulation(fit_model(spec, past), request.horizon, request.seed),
        past,
        request.trajectories,
        request.assume,
        with_cells=not request.summaries_only,
    )
    return _Fitted(run, assumptions)


def _store(
    db: Path, fits: list[_Fitted], request: Request, executor: Executor, progress: Progress
) -> list[str]:
    require_free_space(db, sum(fit.run.size() for fit in fits))
    with writing(db) as connection:
        taken = set(run_areas(connection))
        names = [_free_name(fit.run.name, taken, request) for fit in fits]
        with progress("Simulating", request.trajectories * len(fits)) as advance:
            for name, (run, assumptions) in zip(names, fits, strict=True):
                if name in taken:
                    delete_run(connection, name)
                simulation = under_assumptions(run.simulation, assumptions, executor)
                ready = replace(run, name=name, simulation=simulation)
                write_run(connection, ready, ready.frames(executor, advance))
    return names


def _free_name(name: str, taken: set[str], request: Request) -> str:
    if name not in taken or request.replace:
        return name
    if request.run:
        raise UserError(
            f"A run called {name!r} exists. Choose another {option('run')}, or overwrite it "
            f"with {option('replace', True)}."
        )
    return next(numbered for at in count(2) if (numbered := f"{name}-{at}") not in taken)
