"""Gaussian kernel smoothing of counts by age."""

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints


def silverman_bandwidth(ages: Ints, counts: Floats) -> float:
    """1.06 min(sd, IQR / 1.34) n^(-1/5), with each person counted as an observation."""
    weights = counts / counts.sum()
    deviation = np.sqrt(weights @ (ages - weights @ ages) ** 2)
    lower, upper = np.interp([0.25, 0.75], np.cumsum(weights), ages)
    return float(1.06 * min(deviation, (upper - lower) / 1.34) * max(counts.sum(), 1) ** -0.2)


def kernel_smoothed(ages: Ints, counts: Floats, bandwidth: float) -> Floats:
    """Each age's count is spread within the range of ages, so the total is kept."""
    if not bandwidth:
        return counts
    kernel = np.exp(-0.5 * (np.subtract.outer(ages, ages) / bandwidth) ** 2)
    smoothed: Floats = (kernel / kernel.sum(axis=0)) @ counts
    return smoothed
