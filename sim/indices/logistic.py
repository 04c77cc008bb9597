"""Fitting a logistic curve, and judging whether the data say where it levels off."""

from typing import NamedTuple

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.regression import Columns, Regression


class Curves(NamedTuple):
    """Candidates, each with the height that suits it best."""

    midpoint: Floats
    scale: Floats
    height: Floats
    squared_error: Floats

    def still_to_come(self, year: int) -> Floats:
        return np.abs(self.height) * (1 - logistic(np.array(year), self.midpoint, self.scale))


def logistic(years: Ints, midpoint: Floats | float, scale: Floats | float) -> Floats:
    return np.asarray((1 + np.tanh((years - midpoint) / scale / 2)) / 2)


def best_shape(regression: Regression, others: Columns) -> dict[str, float]:
    """The midpoint and the scale with the least squared error, beside the regressors `others`."""
    curves = _search(regression, others)
    best = curves.squared_error.argmin()
    return {"midpoint": float(curves.midpoint[best]), "scale": float(curves.scale[best])}


def furthest_saturation(regression: Regression, others: Columns, confidence: float) -> float:
    """The most that is still to come on any curve that the data do not reject.

    Data that a straight line fits as well have no such limit, and give a huge value.
    """
    curves = _search(regression, others)
    freedom = len(regression.years) - len(others) - 3
    limit = -2 * np.log1p(-confidence)  # chi-squared's quantile, for the midpoint and the scale
    plausible = curves.squared_error <= curves.squared_error.min() * (1 + limit / freedom)
    return float(curves.still_to_come(regression.years[-1])[plausible].max())


def _search(regression: Regression, others: Columns) -> Curves:
    """A wide grid of curves, and ever finer ones around the best."""
    years, pins = regression.years, regression.pins
    residual_maker = regression.residual_maker(others)
    target = residual_maker @ regression.target(others)

    def fit(midpoints: Floats, scales: Floats) -> Floats:
        axes = np.meshgrid(pins.get("midpoint", midpoints), pins.get("scale", scales))
        midpoint, scale = (axis.ravel() for axis in axes)
        shapes = residual_maker @ logistic(years[:, None], midpoint, scale)
        # A curve that is flat in these years has no height to estimate.
        height = pins.get("height", target @ shapes / np.maximum(np.sum(shapes**2, axis=0), 1e-12))
        errors = np.sum((target[:, None] - height * shapes) ** 2, axis=0)
        return np.stack(np.broadcast_arrays(midpoint, scale, height, errors))

    span = float(years[-1] - years[0])
    midpoints = np.linspace(years[0] - span / 2, years[-1] + span / 2, 41)
    scales = np.geomspace(0.5, 2 * span, 25)
    grids = [fit(midpoints, scales)]
    for zoom in 0.6 ** np.arange(14):
        midpoint, scale, *_ = grids[-1][:, grids[-1][-1].argmin()]
        around = np.linspace(-zoom, zoom, 9)
        nearby = (midpoint + around * span / 8).clip(midpoints[0], midpoints[-1])
        grids.append(fit(nearby, (scale * np.exp(around / 2)).clip(scales[0], scales[-1])))
    return Curves(*np.concatenate(grids, axis=1))
