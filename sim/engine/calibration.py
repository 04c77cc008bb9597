"""Turning assumptions about a median into shifts, by a pilot simulation.

The pilot is always a run's first trajectories, however many the run has, so that the same seed
gives the same trajectory in a run of any size.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.engine.assumptions import Adjustments, Assumption
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.simulation import Simulation, block_count
from cohortcast.warehouse.errors import UserError

PILOT_TRAJECTORIES = 4000
FEEDBACK_ROUNDS = 2


def under_assumptions(
    simulation: Simulation, assumptions: Sequence[Assumption], executor: Executor
) -> Simulation:
    model = simulation.model
    if not model.migration.profile.any() and any(
        one.indicator == "net_migrants" and one.value for one in assumptions
    ):
        raise UserError(
            "Assumed migrants take their ages from the observed ones, and this run has none. "
            "Load migration, or population and deaths for consecutive years."
        )
    fixed = {one.indicator: one.value for one in assumptions if one.year is None}
    simulation = replace(simulation, adjustments=Adjustments(fixed))
    points: dict[str, dict[int, float]] = {}
    for one in assumptions:
        if one.year is not None:
            points.setdefault(one.indicator, {})[one.year - model.jump_off] = one.value
    if not points:
        return simulation
    medians = _pilot_medians(simulation, list(points), executor)
    targets = {name: _target(name, medians[name], points[name]) for name in points}
    shifts = {name: targets[name] - medians[name] for name in points}
    # Migration per head follows the population, which the shifts themselves change.
    for _ in range(FEEDBACK_ROUNDS * (model.migration.per_head and "net_migrants" in points)):
        shifted = replace(simulation, adjustments=Adjustments(fixed, shifts))
        reached = _pilot_medians(shifted, ["net_migrants"], executor)["net_migrants"]
        shifts["net_migrants"] = shifts["net_migrants"] + targets["net_migrants"] - reached
    return replace(simulation, adjustments=Adjustments(fixed, shifts))


def _target(indicator: str, median: Floats, points: dict[int, float]) -> Floats:
    """The median wanted in each year. The shift grows evenly from nothing before the jump-off."""
    years = sorted(points)
    shifts = [points[year] - median[year] for year in years]
    target: Floats = median + np.interp(np.arange(len(median)), [-1, *years], [0, *shifts])
    if indicator in ("tfr", "net_migrants"):  # life expectancy goes on rising
        target[years[-1] :] = points[years[-1]]
    return target


def _pilot_medians(
    simulation: Simulation, names: list[str], executor: Executor
) -> dict[str, Floats]:
    task = partial(_pilot_block, simulation, names)
    blocks = list(executor.map(task, range(block_count(PILOT_TRAJECTORIES))))
    return dict(zip(names, np.median(np.concatenate(blocks, axis=-1), axis=-1), strict=True))


def _pilot_block(simulation: Simulation, names: list[str], number: int) -> Floats:
    indicators = simulation.block(number).indicators()
    return np.stack([indicators[name] for name in names])
