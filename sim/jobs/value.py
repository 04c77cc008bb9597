"""The job that values a fund's members under a stored run."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl

from cohortcast import __version__
from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES
from cohortcast.sim.core.grid import grid
from cohortcast.sim.engine.executor import open_executor
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.engine.outlook import EXPECTANCIES, first_age, sexes_of
from cohortcast.sim.engine.simulation import block_count
from cohortcast.sim.jobs.simulate import refit
from cohortcast.sim.store.actuarial import require_free_portfolio, write_valuation
from cohortcast.sim.store.mortality import observed_death_rates
from cohortcast.sim.store.runs import StoredRun, read_run
from cohortcast.sim.valuation.discounting import Curve
from cohortcast.sim.valuation.factors import SHAPE, Factors, estimated_factors, given_factors
from cohortcast.sim.valuation.lives import Lives
from cohortcast.sim.valuation.run_off import RunOff, Valuation, liability_frame
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.file.runs import check_name
from cohortcast.warehouse.notation import command, option
from cohortcast.warehouse.progress import Progress, no_progress
from cohortcast.warehouse.reading import funds
from cohortcast.warehouse.reading.columns import Source

EARLIEST_RETIREMENT = 55  # a pension in payment before it is worth a note
WIDEST_AGE_GAP = 30
ROUGH_TAIL = 2000  # with fewer trajectories, under ten lie beyond the 99.5% quantile


@dataclass(frozen=True)
class Request:
    run: str
    members: Source
    name: str
    rate: float | None = None
    curve: Source | None = None
    factor: float | Source = 1.0
    experience: Source | None = None
    age_gap: int = 3
    replace: bool = False


def value(db: Path, request: Request, progress: Progress = no_progress) -> None:
    check_name(request.name, "valuation")
    if abs(request.age_gap) > WIDEST_AGE_GAP:
        raise UserError(f"{option('age_gap')} must be within {WIDEST_AGE_GAP} years.")
    notes: list[str] = []
    with reading(db) as connection:
        stored = read_run(connection, request.run)
        if not request.replace:
            require_free_portfolio(connection, request.run, request.name)
        curve, factors = _curve(request, stored, notes), _given_factors(request.factor, notes)
        if request.experience is not None:
            area = observed_death_rates(connection, stored.spec.mortality.area or stored.past.geo)
            experience = funds.read_experience(request.experience, notes)
            factors = estimated_factors(experience, area, factors, notes.append)
    members = funds.read_members(request.members, stored.past.jump_off, notes)
    lives = Lives.of(members, stored.past.jump_off, request.age_gap)
    with open_executor() as executor, progress("Valuing", stored.trajectories) as advance:
        fitted = refit(stored, request.run)
        own = [one for one in fitted.assumptions if one.indicator in EXPECTANCIES]
        simulation = fitted._replace(assumptions=own).ready(executor).simulation
        _check_covered(lives, simulation.model)
        valuation = Valuation.of(RunOff.of(simulation, lives, factors, curve))
        blocks = []
        for block in executor.map(valuation.block, range(block_count(stored.trajectories))):
            blocks.append(block)
            advance(BLOCK)
    liabilities = liability_frame(blocks, stored.trajectories)
    if not liabilities.select(pl.all_horizontal(pl.col(pl.Float64).is_finite().all())).item():
        raise UserError(
            f"The model of {request.run!r} gives no finite value over {valuation.run_off.years} "
            "years in some trajectories, so nothing was stored. Choose a run of another model."
        )
    if curve and request.curve is not None:
        curve.note_end(valuation.run_off.years, notes.append)
    row = {
        "discounting": "own_yields" if not curve else "curve" if request.rate is None else "flat",
        "rate": request.rate,
        "notes": "\n".join([*_basis(request, stored, valuation), *notes]),
        "version": __version__,
        "created_at": datetime.now(UTC).replace(tzinfo=None),
    }
    by_age = {"factor": factors.values, "credibility": factors.credibility}
    frames = {
        "portfolios": pl.DataFrame([row]),
        "portfolio_members": members.group_by(funds.GROUP, maintain_order=True).agg(
            pl.sum("members", "pensions")
        ),
        "portfolio_factors": grid({"age": AGES, "sex": SEXES}, by_age).fill_nan(None),
        "liabilities": liabilities,
    }
    with writing(db) as connection:
        write_valuation(connection, request.run, request.name, frames)


def check_rate(rate: float) -> float:
    low, high = funds.INTEREST
    if not low <= rate <= high:
        raise UserError(
            f"{option('rate')} is a fraction from {low:g} to {high:g}, not {rate:g}. "
            "Three per cent is 0.03."
        )
    return rate


def _curve(request: Request, stored: StoredRun, notes: list[str]) -> Curve | None:
    if request.rate is not None and request.curve is not None:
        raise UserError(f"Give either {option('rate')} or {option('curve')}, not both.")
    if request.rate is not None:
        return Curve.flat(check_rate(request.rate))
    if request.curve is not None:
        return Curve(*funds.read_curve(request.curve, notes).to_numpy().T)
    if not stored.spec.economy.enabled:
        raise UserError(
            f"The run {request.run!r} has no economy, and so no yields of its own. Give "
            f"{option('rate', 0.03)} or {option('curve')}."
        )
    return None


def _given_factors(factor: float | Source, notes: list[str]) -> Factors:
    if not isinstance(factor, int | float):
        return given_factors(funds.read_factors(factor, notes), notes.append)
    low, high = funds.FACTORS
    if not low <= factor <= high:
        raise UserError(f"{option('factor')} must be from {low:g} to {high:g}, not {factor:g}.")
    if factor != 1:
        notes.append(f"The area's death rates are multiplied by {factor:g}.")
    return Factors(np.full(SHAPE, float(factor)))


def _check_covered(lives: Lives, model: MortalityModel) -> None:
    if lacking := {SEXES[sex] for sex in lives.sexes} - set(sexes_of(model)):
        raise UserError(
            f"The run has no {lacking.pop()} death rates, which some members or partners need. "
            f"Make one of both sexes with {command('simulate')}."
        )
    if lives.ages[0] < first_age(model):
        raise UserError(
            f"The run's death rates begin at age {first_age(model)}, and the youngest member or "
            f"partner is {lives.ages[0]}. Load deaths and exposures of younger ages, and make a "
            f"new run with {command('simulate')}."
        )


def _basis(request: Request, stored: StoredRun, valuation: Valuation) -> list[str]:
    """What a reader must know of how the value came about."""
    run_off, jump_off = valuation.run_off, stored.past.jump_off
    groups, last = run_off.lives.groups, jump_off + run_off.years - 1
    is_young = jump_off - pl.col("birth_year") < EARLIEST_RETIREMENT
    young = groups.filter(is_young, pl.col("start_age").is_null())["members"].sum()
    older = "older" if request.age_gap >= 0 else "younger"
    sentences = {
        "Pensions are paid yearly in advance, and members are taken to be born on 1 January.": True,
        f"The run ends in {jump_off + stored.horizon}. Its own trajectories are extended by its "
        f"model, and payments are followed to {last}.": stored.horizon < run_off.years,
        f"Death rates are so low that up to {valuation.left_alive:.1%} of a cohort is alive in "
        f"{last}. Later payments are left out.": valuation.left_alive > 1e-3,
        f"Partners are of the other sex and alive at the start; the man is {abs(request.age_gap)} "
        f"years {older}.": groups["partner_share"].sum() > 0,
        f"Members under {EARLIEST_RETIREMENT} with no later start_age are valued as already "
        f"drawing their pension: {young:,.0f}.": young > 0,
        "Payments are discounted with each trajectory's one-year yields, year after year.": (
            run_off.curve is None
        ),
        f"With {stored.trajectories:,} trajectories, the 99.5% quantile is rough.": (
            stored.trajectories < ROUGH_TAIL and not stored.is_central
        ),
    }
    return [sentence for sentence, applies in sentences.items() if applies]
