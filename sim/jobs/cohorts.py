"""The job that works out a stored run's cohort figures, or more of them."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from cohortcast.sim.core.arrays import BLOCK, OPEN_AGE, Floats
from cohortcast.sim.engine.executor import open_executor
from cohortcast.sim.engine.outlook import first_age
from cohortcast.sim.engine.simulation import Simulation, block_count
from cohortcast.sim.frames.cohorts import (
    USUAL_RATE,
    fertility_frames,
    life_table_frames,
    survival_frames,
)
from cohortcast.sim.jobs.simulate import refit
from cohortcast.sim.jobs.value import check_rate
from cohortcast.sim.store.actuarial import annuity_rates, write_cohorts
from cohortcast.sim.store.runs import read_run
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, writing


def cohorts(db: Path, name: str, rates: Sequence[float], birth_years: Sequence[int]) -> None:
    """Annuity factors at the rates asked for earlier are kept."""
    with reading(db) as connection:
        stored = read_run(connection, name)
        interest = sorted({USUAL_RATE, *annuity_rates(connection, name), *map(check_rate, rates)})
    with open_executor() as executor:
        run = refit(stored, name).ready(executor)
        simulation, count, born = run.simulation, run.rate_sample, sorted(set(birth_years))
        first, last = (run.past.jump_off - age for age in (OPEN_AGE, first_age(simulation.model)))
        if born and not first <= born[0] <= born[-1] <= last:
            raise UserError(f"The run {name!r} has the cohorts born from {first} to {last}.")
        frames = life_table_frames(simulation, count, interest)
        if isinstance(simulation, Simulation):
            task = partial(_fertility_rates, simulation, count)
            samples = list(executor.map(task, range(block_count(count))))
            frames += fertility_frames(simulation.model, samples)
        survival = executor.map(
            partial(survival_frames, simulation, run.trajectories, born),
            range(block_count(run.trajectories) if born else 0),
        )
        with writing(db) as connection:
            write_cohorts(connection, name, born, chain(frames, *survival))


def _fertility_rates(simulation: Simulation, count: int, number: int) -> Floats:
    rates: Floats = simulation.block(number).fertility.rates.sum(axis=1)
    return rates[..., : count - number * BLOCK]
