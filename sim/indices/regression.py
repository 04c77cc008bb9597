"""Least squares with pinned coefficients and autocorrelated errors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints

Columns = Mapping[str, Floats]  # regressors [year], by their coefficient's name

REWEIGHTINGS = 50
SMALLEST_ERROR = 0.05  # as a share of the median one; a smaller would take all the weight


@dataclass(frozen=True)
class Regression:
    years: Ints
    values: Floats
    pins: Mapping[str, float]
    persistence: float = 0.0  # of the errors: 0 gives ordinary least squares, 1 a random walk's

    def with_persistence(self, persistence: float) -> "Regression":
        return replace(self, persistence=persistence)

    def weights(self, columns: Columns) -> dict[str, Floats]:
        """How each coefficient that is not pinned responds to each year's value."""
        free = [name for name in columns if name not in self.pins]
        whitening = self._whitening()
        design = whitening @ self._matrix([columns[name] for name in free])
        sizes = np.linalg.norm(design, axis=0) + 1e-300
        weights = np.linalg.pinv(design / sizes, rcond=1e-10) @ whitening / sizes[:, None]
        return dict(zip(free, weights, strict=True))

    def solve(self, columns: Columns) -> dict[str, float]:
        target = self.target(columns)
        fitted = {name: float(row @ target) for name, row in self.weights(columns).items()}
        return {name: fitted.get(name, self.pins.get(name, 0.0)) for name in columns}

    def solve_robustly(self, columns: Columns) -> dict[str, float]:
        """By least absolute errors, so that a few extreme years do not lift the whole."""
        values, target = self.solve(columns), self.target(columns)
        free = [name for name in columns if name not in self.pins]
        design = self._matrix([columns[name] for name in free])
        fitted = np.array([values[name] for name in free])
        for _ in range(REWEIGHTINGS):
            errors = np.abs(target - design @ fitted)
            if not (floor := SMALLEST_ERROR * np.median(errors)):
                break
            roots = np.maximum(errors, floor) ** -0.5
            fitted = np.linalg.lstsq(design * roots[:, None], target * roots)[0]
        return values | dict(zip(free, fitted.tolist(), strict=True))

    def target(self, columns: Columns) -> Floats:
        """The values less the part that pinned coefficients give."""
        pinned = (self.pins[name] * columns[name] for name in columns if name in self.pins)
        return np.asarray(self.values - sum(pinned))

    def residual_maker(self, columns: Columns) -> Floats:
        """The matrix that turns a series into the independent errors that `columns` leave."""
        weights = self.weights(columns)
        fit = (
            self._matrix([columns[name] for name in weights]) @ self._matrix([*weights.values()]).T
        )
        return self._whitening() @ (np.eye(len(self.years)) - fit)

    def squared_error(self, columns: Columns) -> float:
        return float(np.sum((self.residual_maker(columns) @ self.target(columns)) ** 2))

    def std_error(self, name: str, columns: Columns) -> float:
        weights = self.weights(columns)
        variance = self.squared_error(columns) / (len(self.years) - len(weights))
        response = np.linalg.solve(self._whitening().T, weights[name])
        return float(np.sqrt(variance * response @ response))

    def _matrix(self, columns: list[Floats]) -> Floats:
        return np.array(columns).reshape(len(columns), len(self.years)).T

    def _whitening(self) -> Floats:
        """Prais and Winsten's transformation, across gaps too."""
        rho, steps = self.persistence, np.diff(self.years)
        if rho == 1:
            variances = np.array([1, *steps])
        else:
            variances = np.array([1, *(1 - rho ** (2 * steps))]) / (1 - rho**2)
        differences = np.eye(len(self.years)) - np.diag(rho**steps, k=-1)
        return np.asarray(differences / np.sqrt(variances)[:, None])
