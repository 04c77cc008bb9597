"""The baseline of regional backtests: Hamilton-Perry, scaled to the country."""

import numpy as np

from cohortcast.sim.core.arrays import FEMALE, Floats

STEP = 5

MOTHERS = slice(3, 9)  # the groups from 15 to 44


def hamilton_perry(earlier: Floats, latest: Floats, country: Floats) -> Floats:
    """Persons [step, region, sex, group], from two stocks in five-year groups, five years apart.

    Cohorts change as they last did, children follow from child-woman ratios, and each step is
    scaled to the `country` [step, sex, group]. The last group is open.
    """
    ratios = (latest[..., 1:] + 0.5) / (_older(earlier) + 0.5)
    children = latest[..., 0] / _mothers(latest)
    steps, now = [], latest
    for total in country:
        now = np.concatenate([now[..., :1], _older(now) * ratios], axis=-1)
        now[..., 0] = children * _mothers(now)
        now *= total / np.maximum(now.sum(axis=0), 1e-9)
        steps.append(now)
    return np.array(steps)


def _older(persons: Floats) -> Floats:
    older = persons[..., :-1].copy()
    older[..., -1] += persons[..., -1]
    return older


def _mothers(persons: Floats) -> Floats:
    women: Floats = persons[:, FEMALE, MOTHERS].sum(axis=-1, keepdims=True) + 1e-9
    return women
