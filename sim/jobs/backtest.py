"""The backtest job: fit on what came before each jump-off, simulate, and store the summaries."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import tee
from pathlib import Path
from typing import NamedTuple

import polars as pl
from duckdb import DuckDBPyConnection
from numpy.linalg import LinAlgError

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.engine.latest import fit_to_all_known
from cohortcast.sim.engine.model import fit_mortality_model
from cohortcast.sim.engine.simulation import MortalitySimulation, Simulation
from cohortcast.sim.frames.backtest import Fit, is_finite, summarise
from cohortcast.sim.frames.mortality_backtest import summarise_mortality
from cohortcast.sim.jobs.limits import LIMITS, check_limits
from cohortcast.sim.spec.files import load_spec, model_name
from cohortcast.sim.store.backtests import BASELINE, League, read_league, write_fit
from cohortcast.sim.store.marts import observe, populated_areas, population_years, series_lengths
from cohortcast.sim.store.mortality import (
    areas_with_death_rates,
    death_rate_years,
    observe_mortality,
)
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.progress import Progress, no_progress

# All of a fit's indicators are held in memory, hence fewer trajectories than a run may have.
OWN_LIMITS = {"trajectories": (1, 100_000), "every": (1, 150)}
# Only demography is scored, and its draws are the same without an economy.
SETTINGS = ({"economy": {"enabled": False}},)
SUMMARISERS = {"population": summarise, "mortality": summarise_mortality}


@dataclass(frozen=True)
class Request:
    areas: Sequence[str] | None  # None: all that have a population
    models: Sequence[str] = ("default",)  # bundled names or spec files; the baseline is added
    jump_offs: Sequence[int] = ()  # empty: see `usual_jump_offs`
    horizon: int = 20
    trajectories: int = 1000
    seed: int = 1
    every: int = 1  # the league table counts the horizons that are multiples of this
    scheduler: str | None = None
    only: str | None = None  # "mortality"; also where no area has what a population needs


class Trial(NamedTuple):
    model: str
    geo: str
    jump_off: int


@dataclass
class Tally:
    stored: list[Mapping[str, str | int]] = field(default_factory=list)  # the fits' keys
    failed: dict[tuple[str, str], list[str]] = field(default_factory=dict)  # by area and cause

    def fail(self, area: str, cause: object, which: str = "all") -> None:
        self.failed.setdefault((area, str(cause)), []).append(which)

    def failures(self) -> list[str]:
        return [
            f"{area} ({', '.join(which)}): {cause}" for (area, cause), which in self.failed.items()
        ]


@dataclass(frozen=True)
class Result:
    fits: int
    failures: list[str]
    league: League
    is_mortality_alone: bool = False


def backtest(db: Path | str, request: Request, progress: Progress = no_progress) -> Result:
    """Store every fit that succeeds, and name the others. It is an error if none does."""
    _check(request)
    models, tally = _models(request), Tally()
    with open_executor(request.scheduler) as executor, writing(Path(db)) as connection:
        scopes = _scopes(connection, request)
        request = replace(request, only=None if "population" in scopes else "mortality")
        starts = dict.fromkeys(_starts(connection, request, tally))
        trials = [Trial(model, *start) for start in starts for model in models]
        with progress("Backtesting", len(trials)) as advance:
            fits = _fits(connection, trials, request, tally, advance)
            _simulate_and_store(connection, fits, scopes, executor, tally)
        if not {key["model"] for key in tally.stored} & set(map(model_name, request.models)):
            raise UserError("\n  ".join(["No backtest could be made.", *tally.failures()]))
        league = read_league(connection, tally.stored, request.every, scopes)
    return Result(len(tally.stored), tally.failures(), league, bool(request.only))


def usual_jump_offs(years: Sequence[int]) -> list[int]:
    """The last six years ending in 0 or 5 that have ten years before them and one after."""
    return [year for year in years[:-1] if year % 5 == 0 and year >= years[0] + 10][-6:]


def _check(request: Request) -> None:
    check_limits(request, LIMITS | OWN_LIMITS)
    if request.every > request.horizon:
        raise UserError(f"{option('every')} cannot exceed the horizon of {request.horizon} years.")


def _models(request: Request) -> list[str]:
    by_name: dict[str, str] = {}
    for model in (*request.models, BASELINE):
        # A faulty spec stops the job, as it is no area's fault.
        load_spec(model, "", [{"only": request.only}] if request.only else [])
        other = by_name.setdefault(model_name(model), model)
        if Path(other).resolve() != Path(model).resolve():
            raise UserError(
                f"The specs {other} and {model} would both be stored as {model_name(model)}. "
                "Rename one of the files."
            )
    return list(by_name.values())


def _scopes(connection: DuckDBPyConnection, request: Request) -> tuple[str, ...]:
    """A model of the actuaries is also scored by age, where a whole population is."""
    specs = [load_spec(model) for model in request.models]
    lengths = series_lengths(connection)
    geos = {
        geo for series, geo in lengths if series == "population" and ("fertility", geo) in lengths
    }
    if request.areas is not None:
        geos &= {geo for area in request.areas for geo in _resolved(connection, area)}
    if request.only or any(spec.only for spec in specs) or not geos:
        return ("mortality",)
    by_age = any(age_model_of(spec.mortality).is_scored_by_age for spec in specs)
    return ("population", "mortality") if by_age else ("population",)


def _resolved(connection: DuckDBPyConnection, area: str) -> Iterator[str]:
    with suppress(UserError):  # it is named among the failures later
        yield resolve_area(connection, area)


def _starts(
    connection: DuckDBPyConnection, request: Request, tally: Tally
) -> Iterator[tuple[str, int]]:
    all_areas = areas_with_death_rates if request.only else populated_areas
    for area in all_areas(connection) if request.areas is None else request.areas:
        try:
            geo = resolve_area(connection, area)
            years_of = death_rate_years if request.only else population_years
            years = request.jump_offs or usual_jump_offs(years_of(connection, geo))
        except UserError as error:
            tally.fail(area, error)
            continue
        if not years:
            series = "series of death rates" if request.only else "population series"
            tally.fail(
                geo,
                f"Its {series} is too short to choose from. Give {option('jump_off')}.",
            )
        yield from ((geo, year) for year in years)


def _fits(
    connection: DuckDBPyConnection,
    trials: Sequence[Trial],
    request: Request,
    tally: Tally,
    advance: Callable[[int], None],
) -> Iterator[Fit]:
    for model, geo, jump_off in trials:
        try:
            simulation, past = _simulation(connection, Trial(model, geo, jump_off), request)
        except (UserError, LinAlgError) as error:
            tally.fail(geo, error, f"{model_name(model)} from {jump_off}")
        else:
            yield Fit(model_name(model), simulation, request.trajectories, tuple(past.notes))
        advance(1)


def _simulation(
    connection: DuckDBPyConnection, trial: Trial, request: Request
) -> tuple[MortalitySimulation, Observations]:
    (model, geo, jump_off), years = trial, request.horizon + 1
    if not request.only:
        past = observe(connection, geo, jump_off)
        fitted = fit_to_all_known(load_spec(model, geo, SETTINGS), past)
        return Simulation(fitted, years, request.seed), past
    spec = load_spec(model, geo, [*SETTINGS, {"only": request.only}])
    past = observe_mortality(connection, geo, jump_off, spec.sex)
    return MortalitySimulation(fit_mortality_model(spec, past), years, request.seed), past


def _summaries(scopes: Sequence[str], fit: Fit) -> dict[str, pl.DataFrame]:
    return {scope: SUMMARISERS[scope](fit) for scope in scopes}


def _simulate_and_store(
    connection: DuckDBPyConnection,
    fits: Iterator[Fit],
    scopes: Sequence[str],
    executor: Executor,
    tally: Tally,
) -> None:
    to_simulate, to_store = tee(fits)
    for summaries, fit in zip(
        executor.map(partial(_summaries, scopes), to_simulate), to_store, strict=True
    ):
        if all(map(is_finite, summaries.values())):
            for scope, rows in summaries.items():
                write_fit(connection, fit, rows, scope)
            tally.stored.append(fit.key)
        else:
            model = fit.simulation.model
            cause = "Some trajectories die out or explode. Try a shorter horizon."
            tally.fail(model.geo, cause, f"{fit.model_name} from {model.jump_off}")
