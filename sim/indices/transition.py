"""The structural model with a transition. docs/methods/default/fertility.md explains it.

While the index stands high, its slow part is not drawn towards the line but falls, at a pace that
depends on the level. The line has no drift to learn, so that state holds the area's own pace.
"""

from dataclasses import dataclass
from math import log
from typing import NamedTuple

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.indices.state_space import (
    DRIFT,
    LINE,
    MEMORY,
    PACE,
    SHOCK,
    SHOCK_PERSISTENCE,
    SLOW,
    STATES,
    SWING,
    Filtered,
    StateSpace,
    running_ratios,
)
from cohortcast.sim.spec.transition import TransitionSpec

OWN_PACE = DRIFT  # the area's pace over the usual one, less 1: a stall is -1


class Draws(NamedTuple):
    """Standard normals. Each ends with the axes [origin, trajectory]."""

    volatility: Floats
    state: Floats  # [state, ...]
    shock: Floats  # whether one that is under way ends or strikes again
    swing: Floats  # [year, ...], like the rest
    slow: Floats
    own_pace: Floats
    noise: Floats


@dataclass(frozen=True)
class TransitionSpace(StateSpace):
    @property
    def transition(self) -> TransitionSpec:
        assert self.spec.transition is not None
        return self.spec.transition

    def paths(self, origins: Filtered, draws: Draws) -> Floats:
        """The log of the index [year, origin, trajectory] in the years that follow."""
        spec, kept = self.spec, self.transition.own_pace_persistence
        scale = np.exp(spec.volatility_spread * draws.volatility)
        line, own_pace, slow, swing, pace, shock = _drawn_states(origins, scale * draws.state)
        shock += np.abs(origins.states[:, SHOCK, None]) / SHOCK_PERSISTENCE * draws.shock
        ahead = np.arange(1, len(draws.swing) + 1, dtype=np.float32)[:, None, None]
        # A calm or a restless past says less and less about the years to come.
        ratios = origins.variance_ratios[:, None].astype(np.float32) ** MEMORY**ahead
        swing_steps = spec.swing_sd * np.sqrt(self._adapted(ratios)) * scale * draws.swing
        slow_steps = spec.slow_sd * scale * draws.slow
        own_pace_steps = self._own_pace_step * scale * draws.own_pace
        paths: Floats = spec.noise_sd * np.sqrt(ratios) * scale * draws.noise
        paths += shock * SHOCK_PERSISTENCE**ahead
        for year, path in enumerate(paths):
            persistence, fall = self._course(line, slow + swing)
            slow = persistence * slow - fall * (1 + own_pace) + slow_steps[year]
            own_pace = kept * own_pace + own_pace_steps[year]
            pace = spec.swing_momentum * pace + swing_steps[year]
            swing = spec.swing_persistence * swing + pace
            line += spec.drift
            path += line + slow + swing
        return paths

    def _course(self, line: Floats, above: Floats) -> tuple[Floats, Floats]:
        """The persistence of the slow part and its usual fall, so far above the line."""
        transition = self.transition
        begun = _progress(line + above, transition.begins)
        unfinished = 1 - _progress(above, transition.ends)
        persistence = 1 - (1 - self.spec.slow_persistence) * (1 - unfinished)
        return persistence, transition.pace * unfinished * begun

    @property
    def _own_pace_step(self) -> float:
        transition = self.transition
        return transition.own_pace_sd * float(np.sqrt(1 - transition.own_pace_persistence**2))

    def _prior(self) -> tuple[Floats, Floats]:
        state, covariance = super()._prior()
        state[OWN_PACE], covariance[OWN_PACE, OWN_PACE] = 0, self.transition.own_pace_sd**2
        return state, covariance

    def _advance(
        self, state: Floats, covariance: Floats, variance_ratio: Floats, year: int
    ) -> tuple[Floats, Floats]:
        """The level is known well enough to count as given, which leaves the step linear."""
        persistence, fall = self._course(state[..., LINE], state[..., SLOW] + state[..., SWING])
        step = np.broadcast_to(self._transition, covariance.shape).copy()
        step[..., LINE, DRIFT] = 0
        step[..., OWN_PACE, OWN_PACE] = self.transition.own_pace_persistence
        step[..., SLOW, SLOW], step[..., SLOW, OWN_PACE] = persistence, -fall
        state = (step @ state[..., None])[..., 0]
        state[..., LINE] += self.spec.drift
        state[..., SLOW] -= fall
        covariance = step @ covariance @ step.swapaxes(-1, -2)
        covariance[..., OWN_PACE, OWN_PACE] += self._own_pace_step**2
        covariance[..., SLOW, SLOW] += self.spec.slow_sd**2
        swing = self._adapted(variance_ratio) * self.spec.swing_sd**2
        covariance[..., SWING : PACE + 1, SWING : PACE + 1] += swing[..., None, None]
        return state, covariance

    def _variance_ratios(self, values: Floats, sampling: Floats) -> Floats:
        """From second differences, since a steady fall is no sign of volatility."""
        if len(values) < 3:
            return np.ones_like(values)
        usual = self.transition.roughness**2
        chance = sampling[:-2] + 4 * sampling[1:-1] + sampling[2:]
        ratios = running_ratios(np.diff(values, 2, axis=0) ** 2 / usual, chance / usual)
        return np.concatenate([ratios[:1], ratios])


def _progress(logs: Floats, levels: tuple[float, float]) -> Floats:
    """From 0 at the first of the falling levels to 1 at the second."""
    progress: Floats = (log(levels[0]) - logs) / log(levels[0] / levels[1])
    return np.minimum(np.maximum(progress, 0), 1)  # on small arrays, `clip` is slower


def _drawn_states(origins: Filtered, normals: Floats) -> Floats:
    """[state, origin, trajectory]"""
    # The jitter lets a part that is known exactly through the factorisation.
    roots = np.linalg.cholesky(origins.covariances + 1e-14 * np.eye(len(STATES)))
    states = origins.states[..., None] + roots @ np.moveaxis(normals, 0, -2)
    return np.ascontiguousarray(states.swapaxes(0, 1), np.float32)
