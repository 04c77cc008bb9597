"""Steering one index so that a component's total meets a published forecast.

Some papers print their results and not their parameters. The parameters of a principal component
hold only for the data it came from, but a total holds for any.
"""

from collections.abc import Mapping
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.base import Process
from cohortcast.sim.indices.process import ArimaProcess
from cohortcast.sim.spec.aim import Aim
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

PILOT_BLOCKS = 8  # each with its mirror image, so that a symmetric total has its exact median
TOLERANCE = 1e-3  # of the total's standard deviation


def aimed(
    aim: Aim, factors: Factors, processes: Mapping[str, Process], past: Observations
) -> dict[str, Process]:
    """The aimed index's process, with the drift and perhaps the sigma that meet the aim."""
    component = factors.component
    own = {index.full_name: processes[index.full_name] for index in factors.indices}
    walk = _steerable(aim, own, component)
    years = aim.year - walk.last_year
    values = np.stack([_pilot(process, aim.year) for process in own.values()])
    at = list(own).index(walk.index.full_name)
    shift, stretch = _solve(aim, factors, values, at)
    drift, sigma = walk.arima.parameters
    parameters = np.array([drift + shift / years, sigma * stretch])
    arima = replace(walk.arima, parameters=parameters, covariance=np.zeros((2, 2)))
    text = f"The index {aim.index} is steered so that the total has a median of {aim.median:,g}"
    if aim.above_zero is not None:
        text += f" and a chance of {aim.above_zero:.1%} to be above zero"
    past.note(component, f"{text} in {aim.year}. That is the spec's aim, and no estimate.")
    return {walk.index.full_name: replace(walk, arima=arima)}


def _steerable(aim: Aim, processes: Mapping[str, Process], component: str) -> ArimaProcess:
    walk = processes.get(f"{component}.{aim.index}")
    if not (isinstance(walk, ArimaProcess) and walk.spec.process == "random_walk"):
        raise _refusal(component, f"needs an index {aim.index} that is a random walk")
    if walk.spec.transform != "identity" or walk.spec.parameter_uncertainty:
        raise _refusal(component, f"needs {aim.index} without a transform or drawn parameters")
    if any(process.spec.driver for process in processes.values()):
        raise _refusal(component, "cannot go with a driver")
    if aim.year <= (last := max(process.last_year for process in processes.values())):
        raise _refusal(component, f"is for {aim.year}, but the fit reaches {last}")
    return walk


def _pilot(process: Process, year: int) -> Floats:
    """The index in `year`, on streams of their own, so that a run's seed does not move the fit."""
    ends = []
    for block in range(PILOT_BLOCKS):
        streams = Streams(0, "aim", block)
        shocks = streams.normal(process.index.full_name, year - process.last_year)
        ends += [process.simulate(sign * shocks, streams)[-1] for sign in (1, -1)]
    return np.concatenate(ends)


def _solve(aim: Aim, factors: Factors, values: Floats, at: int) -> tuple[float, float]:
    """By how much to shift the index at position `at` of `values`, and to stretch its spread."""
    from scipy.optimize import root

    coefficients = factors.coefficients.reshape(-1, 1 + len(values))
    if factors.link.name == "identity":
        coefficients = coefficients.sum(axis=0, keepdims=True)
    linked = coefficients[:, :1] + coefficients[:, 1:] @ values
    deviations = values[at] - values[at].mean()

    def totals(shift: float, log_stretch: float = 0.0) -> Floats:
        change = shift * deviations.std() + np.expm1(log_stretch) * deviations
        moved = linked + np.outer(coefficients[:, 1 + at], change)
        return np.asarray(factors.link.invert_in_place(moved).sum(axis=0))

    spread = aim.median / NormalDist().inv_cdf(aim.above_zero) if aim.above_zero else None
    unit = spread or float(totals(0).std()) or 1.0

    def misses(unknowns: Floats) -> Floats:
        own = totals(*unknowns)
        wanted = [np.median(own) - aim.median, *([own.std() - spread] if spread else [])]
        return np.array(wanted) / unit

    with np.errstate(all="ignore"):
        found = root(misses, np.zeros(2 if spread else 1), options={"eps": 1e-8})
    if not np.abs(found.fun).max() < TOLERANCE:
        raise _refusal(factors.component, f"cannot be met by moving {aim.index}")
    return float(found.x[0] * deviations.std()), float(np.exp(found.x[1])) if spread else 1.0


def _refusal(component: str, why: str) -> UserError:
    return UserError(
        f"{component}.aim {why}. Change it, or drop it with {setting(f'{component}.aim', 'unset')}."
    )
