"""The backtest of a division: forecast its regions from past years, and score them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection
from numpy.linalg import LinAlgError

from cohortcast.sim.engine.executor import Executor, open_executor
from cohortcast.sim.engine.latest import fit_to_all_known
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.jobs.backtest import SETTINGS, Request, Tally
from cohortcast.sim.jobs.limits import LIMITS, check_limits
from cohortcast.sim.regions.backtest import cases
from cohortcast.sim.regions.evidence import Rows
from cohortcast.sim.regions.hamilton_perry import STEP
from cohortcast.sim.spec.files import load_spec, model_name
from cohortcast.sim.store.marts import observe
from cohortcast.sim.store.regions import read_regions, read_scores, write_cases
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.progress import Progress, no_progress

OWN_LIMITS = {"horizon": (STEP, 150), "trajectories": (1, 10_000)}
MOST_JUMP_OFFS = 8


@dataclass(frozen=True)
class RegionResult:
    fits: int
    failures: list[str]
    scores: pl.DataFrame  # as the view region_backtest_scores, of these fits alone


def backtest_regions(
    db: Path | str, request: Request, division: str, progress: Progress = no_progress
) -> RegionResult:
    """Store every fit that succeeds, and name the others. It is an error if none does."""
    _check(request)
    tally = Tally()
    with open_executor(request.scheduler) as executor, writing(Path(db)) as connection:
        for geo in dict.fromkeys(resolve_area(connection, area) for area in request.areas or ()):
            whole = observe(connection, geo, None)
            rows = read_regions(connection, geo, division)
            years = request.jump_offs or usual_jump_offs(sorted(set(rows.totals["year"])))
            if not years:
                tally.fail(geo, "No stock of its regions has others five years before and after.")
            trials = [(model, year) for year in dict.fromkeys(years) for model in request.models]
            with progress("Backtesting", len(trials)) as advance:
                for model, year in trials:
                    key: dict[str, str | int] = {"area": geo, "division": rows.division}
                    key |= {"model": model_name(model), "jump_off": year}
                    try:
                        own = _cases(
                            connection, geo, model, year, rows, whole.read("population"),
                            request, executor,
                        )  # fmt: skip
                    except (UserError, LinAlgError) as error:
                        tally.fail(geo, error, f"{model_name(model)} from {year}")
                    else:
                        write_cases(connection, key, own)
                        tally.stored.append(key)
                    advance(1)
        if not tally.stored:
            raise UserError("\n  ".join(["No backtest could be made.", *tally.failures()]))
        scores = read_scores(connection, tally.stored)
    return RegionResult(len(tally.stored), tally.failures(), scores)


def usual_jump_offs(stocks: Sequence[int]) -> list[int]:
    """Every fifth year with stocks five years before and after, back from the latest."""
    possible = [year for year in stocks if year - STEP >= stocks[0] and year + STEP in stocks]
    round_ones = [year for year in possible if year % STEP == 0]
    chosen = round_ones or [year for year in possible if (possible[-1] - year) % STEP == 0]
    return chosen[-MOST_JUMP_OFFS:]


def _check(request: Request) -> None:
    check_limits(request, LIMITS | OWN_LIMITS)
    if request.areas is None or request.only or request.every != 1:
        others = ", ".join(map(option, ("all", "only", "every")))
        raise UserError(
            f"{option('by')} scores the regions of named areas in every fifth year, and takes none "
            f"of {others}."
        )
    if len({model_name(model) for model in request.models}) < len(request.models):
        raise UserError("Two of the models would be stored under one name. Rename or drop one.")
    for model in request.models:
        if load_spec(model).only:
            raise UserError(f"{model} forecasts mortality alone, so it has no people to split.")


def _cases(
    connection: DuckDBPyConnection,
    geo: str,
    model: str,
    jump_off: int,
    later: Rows,
    population: pl.DataFrame,
    request: Request,
    executor: Executor,
) -> pl.DataFrame:
    fitted = fit_to_all_known(load_spec(model, geo, SETTINGS), observe(connection, geo, jump_off))
    simulation = Simulation(fitted, request.horizon, request.seed)
    known = later.known_in(jump_off)
    return pl.concat(cases(known, later, population, simulation, request.trajectories, executor))
