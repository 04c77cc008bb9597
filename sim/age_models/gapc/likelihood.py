"""Maximum likelihood: Poisson deaths under the log link, and binomial ones under the logit."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.age_models.gapc.structure import Structure
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.links import Link

MOST_STEPS = 200
TOLERANCE = 1e-6  # of the step in each parameter, relative to 1 plus its size
LEAST_DAMPING = 1e-13
ROUNDING = 1e-11  # of a deviance, relative to the deaths
# Renshaw-Haberman's likelihood has a ridge along the cohorts' trend, which may fall away to one
# side and have its summit on the other. So fits also start from these trends, in a year's log rate.
COHORT_TRENDS = (-0.05, 0.05)

_log_gamma = np.vectorize(math.lgamma)


class NoMaximumError(Exception):
    """The parameters do not settle."""


@dataclass(frozen=True)
class Deaths:
    """By cell. Under the logit, `exposed` are those alive at the start, else the years lived."""

    link: Link
    observed: Floats
    exposed: Floats

    def expected(self, predictor: Floats) -> Floats:
        return self.exposed * self.link.invert_in_place(predictor.copy())

    def variances(self, expected: Floats) -> Floats:
        return expected if self.link.name == "log" else expected * (1 - expected / self.exposed)

    def deviances(self, expected: Floats) -> Floats:
        deaths, exposed = self.observed, self.exposed
        if self.link.name == "log":
            return 2 * (_times_log_ratio(deaths, expected) - deaths + expected)
        survivors = _times_log_ratio(exposed - deaths, exposed - expected)
        return 2 * (_times_log_ratio(deaths, expected) + survivors)

    def log_likelihood(self, expected: Floats) -> float:
        deaths, exposed = self.observed, self.exposed
        if self.link.name == "log":
            return float(np.sum(deaths * np.log(expected) - expected - _log_gamma(deaths + 1)))
        risks, lives, dead = expected / exposed, exposed.round(), deaths.round()
        ways = _log_gamma(lives + 1) - _log_gamma(dead + 1) - _log_gamma(lives - dead + 1)
        return float(np.sum(deaths * np.log(risks) + (exposed - deaths) * np.log1p(-risks) + ways))


def _times_log_ratio(counts: Floats, expected: Floats) -> Floats:
    return np.asarray(counts * np.log(np.where(counts > 0, counts / expected, 1)))


@dataclass(frozen=True)
class Fit:
    structure: Structure
    deaths: Deaths
    parameters: Floats

    @property
    def expected(self) -> Floats:
        return self.deaths.expected(self.structure.predictor(self.parameters))

    @property
    def deviance(self) -> float:
        return float(self.deaths.deviances(self.expected).sum())

    def statistics(self) -> dict[str, float]:
        cells, free = len(self.expected), self.structure.size - len(self.structure.constraints)
        log_likelihood = self.deaths.log_likelihood(self.expected)
        return {
            "deviance": self.deviance,
            "log_likelihood": log_likelihood,
            "bic": free * math.log(cells) - 2 * log_likelihood,
            "parameters": free,
            "cells": cells,
        }

    def residuals(self) -> Floats:
        """Deviance residuals by cell, whose squares sum to the deviance."""
        sizes = np.sqrt(self.deaths.deviances(self.expected).clip(0))
        return np.asarray(np.sign(self.deaths.observed - self.expected) * sizes)

    def covariance(self) -> Floats:
        """Of the estimates, from the chance in the deaths."""
        information = self._derivatives()[1]
        return _solve(information, self.structure.constraints, np.eye(len(information)))

    def maximised(self) -> "Fit":
        """Newton's method, damped as by Levenberg and Marquardt where a full step would not do."""
        fit, deviance, damping = self, self.deviance, LEAST_DAMPING
        slack = ROUNDING * self.deaths.observed.sum()
        for _ in range(MOST_STEPS):
            gradient, information, curvature = fit._derivatives()
            damped = information + curvature + np.diag(damping * np.diag(information))
            step = _solve(damped, self.structure.constraints, gradient[:, None])[:, 0]
            trial = replace(fit, parameters=fit.parameters + step)
            if damping < 1e-9 and np.all(np.abs(step) < TOLERANCE * (1 + np.abs(fit.parameters))):
                return trial
            if (reached := trial.deviance) < deviance + slack:
                fit, deviance, damping = trial, reached, max(damping / 5, LEAST_DAMPING)
            else:
                damping = max(4 * damping, 1e-8)
        raise NoMaximumError

    def _derivatives(self) -> tuple[Floats, Floats, Floats]:
        """Of the log-likelihood: the gradient, the expected information, and what b k adds."""
        size, expected = self.structure.size, self.expected
        columns, slopes = self.structure.derivatives(self.parameters)
        misses = self.deaths.observed - expected
        gradient = np.bincount(columns.ravel(), (slopes * misses).ravel(), size)
        products = slopes[:, None] * slopes * self.deaths.variances(expected)
        information = np.bincount(
            (columns[:, None] * size + columns).ravel(), products.ravel(), size**2
        )
        curvature = np.zeros((size, size))
        if self.structure.is_bilinear:
            curvature[columns[0], columns[1]] = curvature[columns[1], columns[0]] = -misses
        return gradient.astype(float), information.reshape(size, size).astype(float), curvature


def _solve(matrix: Floats, constraints: Floats, targets: Floats) -> Floats:
    """`matrix` x = `targets`, among the x that `constraints` take to zero."""
    scale = 1 / np.sqrt(np.maximum(np.diag(matrix), 1e-100))[:, None]
    rows, count = constraints * scale.T, len(constraints)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    system = np.block([[scale * matrix * scale.T, rows.T], [rows, np.zeros((count, count))]])
    try:
        solved = np.linalg.solve(system, np.pad(scale * targets, ((0, count), (0, 0))))
    except np.linalg.LinAlgError:
        raise NoMaximumError from None
    return scale * solved[: len(matrix)]


def maximise(structure: Structure, deaths: Deaths) -> Fit:
    """The best of the maxima that its starts lead to."""
    fits = []
    with np.errstate(all="ignore"):  # a step that overflows is rejected like any bad one
        for start in _starts(structure, deaths):
            with suppress(NoMaximumError):
                fits.append(Fit(structure, deaths, start).maximised())
    if not fits:
        raise NoMaximumError
    return min(fits, key=lambda fit: round(fit.deviance, 4))


def _starts(structure: Structure, deaths: Deaths) -> Iterator[Floats]:
    """A bilinear model starts from its fit without a cohort effect, and that from equal b."""
    options = structure.options
    if not structure.is_bilinear:
        yield _least_squares(structure, deaths)
        return
    change: Mapping[str, object]
    change = {"cohort_effect": None} if options.cohort_effect else {"period_effect": "constant"}
    simpler = maximise(replace(structure, options=options.model_copy(update=change)), deaths)
    own = simpler.structure.parts(simpler.parameters)
    a, b, k, _ = structure.parts(start := np.zeros(structure.size))
    a[:] = own.a
    b[:], k[:] = (own.b, own.k) if len(own.b) else (1 / len(b), own.k * len(b))
    yield start
    if options.cohort_effect and options.cohort_trend:
        yield from (_with_cohort_trend(structure, start, slope) for slope in COHORT_TRENDS)


def _with_cohort_trend(structure: Structure, parameters: Floats, slope: float) -> Floats:
    """With equal b, a line through the cohorts is undone by lines through the ages and years."""
    a, b, k, g = structure.parts(moved := parameters.copy())
    cohort, year = structure.cohorts.mean(), structure.years.mean()
    b[:] = 1 / len(b)
    g += slope * (structure.cohorts - cohort)
    k -= slope * (structure.years - year) * len(b)
    a += slope * (structure.ages + cohort - year)
    return moved


def _least_squares(structure: Structure, deaths: Deaths) -> Floats:
    """Weighted, and on the crude rates, as the fit of any GLM begins."""
    crude = deaths.link.apply((deaths.observed + 0.5) / (deaths.exposed + 1))
    columns, slopes = structure.derivatives(np.zeros(structure.size))
    design = np.zeros((len(crude), structure.size))
    np.put_along_axis(design, columns.T, slopes.T, axis=1)
    weighted = design.T * (deaths.observed + 0.5)
    return _solve(weighted @ design, structure.constraints, weighted @ crude[:, None])[:, 0]
