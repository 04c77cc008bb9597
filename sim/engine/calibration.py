"""Turning assumptions into adjustments, by a pilot simulation where they need one.

The pilot is always a run's first trajectories, however many the run has, so that the same seed
gives the same trajectory in a run of any size.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.engine.assumed_table import AssumedTable
from cohortcast.sim.engine.assumptions import Adjustments, Assumption, Handover
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.given import annual
from cohortcast.sim.engine.model import Model
from cohortcast.sim.engine.simulation import MortalitySimulation, block_count

PILOT_TRAJECTORIES = 4000
FEEDBACK_ROUNDS = 2
NO_TABLE = AssumedTable()

Simulation = TypeVar("Simulation", bound=MortalitySimulation)


def under_assumptions(
    simulation: Simulation,
    assumptions: Sequence[Assumption],
    executor: Executor,
    table: AssumedTable = NO_TABLE,
) -> Simulation:
    model = simulation.model
    adjustments = replace(
        _following(table, simulation, executor),
        fixed={one.indicator: one.value for one in assumptions if one.year is None},
    )
    points: dict[str, dict[int, float]] = {}
    for one in assumptions:
        if one.year is not None:
            points.setdefault(one.indicator, {})[one.year - model.jump_off] = one.value
    return _through(points, replace(simulation, adjustments=adjustments), executor)


def _following(table: AssumedTable, simulation: Simulation, executor: Executor) -> Adjustments:
    """After a path's end, as much of its departure lasts as would of a trajectory's own."""
    horizon = simulation.horizon
    paths = {name: annual(values, horizon) for name, values in table.indicators.items()}
    ends = {name: end for name in table.names if (end := table.last_year(name) or 0) < horizon - 1}
    pilot = _pilot(replace(simulation, is_central=False), list(ends), executor) if ends else {}
    handovers = {name: Handover(end, _lasting(pilot[name], end)) for name, end in ends.items()}
    shifts = {}
    # A trajectory's migrants follow its population, so only the median's departure is known here.
    if handover := handovers.pop("net_migrants", None):
        cells = table.by_age.migrants.get(handover.year)
        last = paths["net_migrants"][handover.year] if cells is None else cells.sum()
        departure = last - np.median(pilot["net_migrants"][handover.year])
        shifts["net_migrants"] = handover.lasting * departure
    return Adjustments({}, shifts, paths, table.by_age, handovers)


def _lasting(paths: Floats, end: int) -> Floats:
    """The regression of each later year on `end`, as a share that never grows."""
    deviations = paths[end:] - paths[end:].mean(axis=1, keepdims=True)
    variance = deviations[0] @ deviations[0]
    slopes = deviations @ deviations[0] / variance if variance else np.ones(len(deviations))
    return np.concatenate([np.zeros(end + 1), np.minimum.accumulate(slopes.clip(0, 1))[1:]])


def _through(
    points: Mapping[str, dict[int, float]], simulation: Simulation, executor: Executor
) -> Simulation:
    """With the shifts that take each indicator's median through its points."""
    if not points:
        return simulation
    model = simulation.model

    def shifted() -> Simulation:
        every = {**simulation.adjustments.shifts, **shifts}
        return replace(simulation, adjustments=replace(simulation.adjustments, shifts=every))

    def medians(simulation: Simulation, names: list[str]) -> dict[str, Floats]:
        pilot = _pilot(simulation, names, executor)
        return {name: np.median(paths, axis=-1) for name, paths in pilot.items()}

    drawn = medians(simulation, list(points))
    targets = {
        name: _target(name, drawn[name], own, max(model.observed.years(name), default=-1))
        for name, own in points.items()
    }
    shifts = {name: targets[name] - drawn[name] for name in points}
    # Migration per head follows the population, which the shifts themselves change.
    is_per_head = isinstance(model, Model) and model.migration.per_head
    for _ in range(FEEDBACK_ROUNDS * (is_per_head and "net_migrants" in points)):
        reached = medians(shifted(), ["net_migrants"])["net_migrants"]
        shifts["net_migrants"] = shifts["net_migrants"] + targets["net_migrants"] - reached
    return shifted()


def _target(indicator: str, median: Floats, points: dict[int, float], last_known: int) -> Floats:
    """The median wanted in each year. The shift grows evenly from nothing in `last_known`."""
    years = sorted(points)
    shifts = [points[year] - median[year] for year in years]
    target: Floats = median + np.interp(np.arange(len(median)), [last_known, *years], [0, *shifts])
    if indicator in ("tfr", "net_migrants"):  # life expectancy goes on rising
        target[years[-1] :] = points[years[-1]]
    return target


def _pilot(simulation: Simulation, names: list[str], executor: Executor) -> dict[str, Floats]:
    # The rates are what is shifted, so the chance in births and deaths stays out of it.
    spec = simulation.model.spec.model_copy(update={"chance_below": 0})
    task = partial(
        _pilot_block, replace(simulation, model=replace(simulation.model, spec=spec)), names
    )
    count = 1 if simulation.is_central else block_count(PILOT_TRAJECTORIES)
    blocks = list(executor.map(task, range(count)))
    return dict(zip(names, np.concatenate(blocks, axis=-1), strict=True))


def _pilot_block(simulation: Simulation, names: list[str], number: int) -> Floats:
    indicators = simulation.block(number).indicators()
    return np.stack([indicators[name] for name in names])
