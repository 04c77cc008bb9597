"""The rest of the lives of the cohorts that are alive at the jump-off, as quantiles.

A cohort is taken to be born on 1 January, so that it spends each calendar year at one age.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES, Floats, Ints
from cohortcast.sim.core.grid import Labels, grid, summary
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.engine.model import Model
from cohortcast.sim.engine.outlook import Outlook, first_age, sexes_of
from cohortcast.sim.engine.simulation import MortalitySimulation, block_count

USUAL_RATE = 0.03  # of interest, at which every run has annuity factors
QUICK_SAMPLE = 500  # trajectories behind the figures that come with a run unasked
COHORTS_AT_ONCE = 8

Frames = Iterator[tuple[str, pl.DataFrame]]


def life_table_frames(
    simulation: MortalitySimulation, count: int, interest: Sequence[float] = (USUAL_RATE,)
) -> list[tuple[str, pl.DataFrame]]:
    """From the first `count` trajectories."""
    model, youngest = simulation.model, first_age(simulation.model)
    outlook = Outlook(simulation, len(AGES) - youngest, youngest)
    blocks = [outlook.block(number).rates() for number in range(block_count(count))]
    measures = [*(("annuity", rate) for rate in interest), ("qx", None), ("lx", None), ("ex", None)]
    ages, columns = AGES[youngest:], defaultdict(list)
    for start in range(0, len(ages), COHORTS_AT_ONCE):
        cohorts = ages[start : start + COHORTS_AT_ONCE]
        rates = np.concatenate([diagonals(own, cohorts) for own in blocks], axis=-1)[..., :count]
        table = LifeTable.from_rates(rates, from_birth=cohorts[0] == 0)
        values = [annuities(table, rates[-1], rate) for rate in interest]
        values += [1 - table.surviving, table.survivors, table.expectancy]
        summaries = [summary(own, overwrite=True) for own in values]
        for name in summaries[0]:
            stacked = np.stack([own[name].T for own in summaries]).swapaxes(1, 2)
            columns[name].append(np.pad(stacked, [(0, 0)] * 3 + [(start, 0)]))
    axes: dict[str, Labels] = {
        "kind": range(len(measures)),
        "sex": SEXES,
        "birth_year": model.jump_off - ages,
        "age": ages,
    }
    shape = tuple(map(len, axes.values()))
    joined = {name: np.broadcast_to(np.concatenate(own, 2), shape) for name, own in columns.items()}
    is_ahead = pl.col("birth_year") + pl.col("age") >= model.jump_off
    rows = grid(axes, joined).filter(is_ahead, pl.col("sex").is_in(sexes_of(model)))
    kinds = pl.DataFrame(measures, {"measure": str, "rate": float}, orient="row")[rows["kind"]]
    return [("cohort_quantiles", rows.drop("kind").with_columns(*kinds, trajectories=count))]


def diagonals(rates: Floats, cohorts: Ints) -> Floats:
    """[age, sex, cohort, trajectory] from the youngest cohort's age; zero before the jump-off.

    `rates` end in the open age, and `cohorts` are rising ages at the jump-off.
    """
    ages = AGES[cohorts[0] :]
    years = ages[:, None] - cohorts
    own = rates[ages[:, None] - len(AGES), :, years.clip(0)].swapaxes(1, 2)
    return np.where((years >= 0)[:, None, :, None], own, 0)


def annuities(table: LifeTable, open_rates: Floats, interest: float) -> Floats:
    """The value of 1 a year in advance for life, from each age on."""
    discount, values = 1 / (1 + interest), np.empty_like(table.surviving)
    values[-1] = 1 / (1 - discount * yearly_survival(open_rates))
    for age in reversed(range(len(values) - 1)):
        values[age] = 1 + discount * table.surviving[age] * values[age + 1]
    return values


def yearly_survival(rates: Floats) -> Floats:
    """As in the life table, where deaths fall in the middle of the year."""
    surviving = rates + 2
    np.divide(4, surviving, out=surviving)
    surviving -= 1
    return np.maximum(surviving, 0, out=surviving)


def survival_frames(
    simulation: MortalitySimulation, trajectories: int, birth_years: Sequence[int], number: int
) -> list[tuple[str, pl.DataFrame]]:
    """The survival of some cohorts in each trajectory of a block."""
    model, ages = simulation.model, simulation.model.jump_off - np.array(birth_years)
    rates = Outlook(simulation, len(AGES) - ages.min(), ages.min()).block(number).rates()
    ids, frames = range(number * BLOCK + 1, (number + 1) * BLOCK + 1), []
    for age, born in zip(ages, birth_years, strict=True):
        table = LifeTable.from_rates(diagonals(rates, age[None]), from_birth=age == 0)
        for sex in sexes_of(model):
            lx = table.survivors[:, SEXES.index(sex) % rates.shape[1], 0]
            rows = grid({"sex": [sex], "birth_year": np.array([born]), "trajectory": ids}, {})
            rows = rows.with_columns(pl.Series("survival", lx.T.copy()).arr.to_list())
            frames.append(("cohort_survival", rows.filter(pl.col("trajectory") <= trajectories)))
    return frames


def fertility_frames(model: Model, samples: Sequence[Floats]) -> Frames:
    """The births still to come to each cohort of women that has them all within the run.

    `samples` are fertility rates [age, year, trajectory].
    """
    ages, horizon = model.fertility.factors.ages, samples[0].shape[1]
    cohorts = np.arange(ages[-1] - horizon + 1, ages[-1] + 1)
    births = np.zeros((len(cohorts), sum(own.shape[-1] for own in samples)))
    for at, age in enumerate(ages):
        years = age - cohorts[cohorts <= age]
        births[: len(years)] += np.concatenate([own[at, years] for own in samples], axis=-1)
    keys = {"measure": ["births"], "sex": ["female"]}
    rows = grid({**keys, "birth_year": model.jump_off - cohorts}, summary(births))
    age_then = model.jump_off - pl.col("birth_year")
    yield "cohort_quantiles", rows.with_columns(age=age_then, trajectories=births.shape[1])
