"""Poisson fits of an area's deaths, in which the standard counts for more as deaths are fewer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.age_models.rotating.standard import Standard
from cohortcast.sim.core.arrays import OPEN_AGE, Floats, Ints
from cohortcast.sim.core.life_table import LifeTable

Mask = NDArray[np.bool_]

MOST_STEPS = 40
TOLERANCE = 1e-3  # of a step in a log rate; the error that it leaves is about its square

# Each year's deaths are linearised about a smooth path of k, which also bridges crises. Its annual
# changes are a drift, a pace that lasts for some years, and noise.
USUAL_DRIFT, PACE_SD, PACE_PERSISTENCE, CHANGE_SD = -0.015, 0.012, 0.92, 0.015
# With as many deaths a year, matching life expectancy and matching the deaths count the same.
MANY_DEATHS = 1000


@dataclass(frozen=True)
class Counts:
    ages: Ints
    years: Ints
    deaths: Floats  # [age, sex, year]
    exposures: Floats


@dataclass(frozen=True)
class Course:
    """k and, with two sexes, the gap between them: [index, year]."""

    smooth: Floats
    measured: Floats  # unbiased, even in a year without deaths
    variances: Floats  # of `measured`; infinite where it is only the smooth value


def fit_course(
    counts: Counts, is_peace: Mask, standard: Standard, departure: Floats, start: Floats
) -> Course:
    """The indices' course, given the area's `departure` [age, sex] from the standard."""
    penalty, pull = _smoothness(counts.years)
    pull = np.outer([1, 0][: len(start)], pull)  # the gap has no drift
    smooth = start
    for _ in range(MOST_STEPS):
        rates = np.exp(standard.log_rates(smooth) + departure[..., None])
        misses, variances = _linearised(counts, rates, standard.loadings(smooth))
        measured, precisions = smooth + misses * is_peace, is_peace / variances
        systems = penalty + precisions[..., None] * np.eye(len(penalty))
        step = np.linalg.solve(systems, (precisions * measured + pull)[..., None])[..., 0] - smooth
        if np.abs(step).max() < TOLERANCE:
            break
        smooth = smooth + step.clip(-1, 1)
    return Course(smooth, measured, np.where(is_peace, variances, np.inf))


def _smoothness(years: Ints) -> tuple[Floats, Floats]:
    """The prior of the smooth path: its precision, and that times its mean."""
    spans, changes = np.diff(years), np.diff(np.eye(len(years)), axis=0)
    lags = np.abs(np.subtract.outer(years[1:], years[1:]))
    pace = np.outer(spans, spans) * PACE_SD**2 * PACE_PERSISTENCE**lags
    weighted = np.linalg.solve(pace + np.diag(spans * CHANGE_SD**2), changes).T
    return weighted @ changes, weighted @ (USUAL_DRIFT * spans)


def _linearised(counts: Counts, rates: Floats, loadings: Floats) -> tuple[Floats, Floats]:
    """How far each year's deaths put the indices from those of `rates`, and the variance of that.

    Each sex gives one equation. Few deaths are weighed in it as the likelihood does. Many are
    weighed by what they take from life expectancy, which the indices then reproduce.
    """
    expected = rates * np.maximum(counts.exposures, 1e-9)
    table, by_k = LifeTable.from_rates(rates), loadings[..., 0]
    by_life_lost = table.survivors * table.lived * table.expectancy / (counts.exposures + 1)
    total = expected.sum(axis=0)
    weights = sum(
        share * own / (own * by_k * expected).sum(axis=0)
        for share, own in ((total, by_life_lost), (MANY_DEATHS, by_k))
    )
    inverse = np.linalg.inv(np.einsum("asy,asyi->ysi", weights * expected, loadings))
    misses = np.einsum("yis,asy->iy", inverse, weights * (counts.deaths - expected))
    return misses, np.einsum("yis,asy->iy", inverse**2, weights**2 * expected)


def fit_departure(deaths: Floats, expected: Floats, prior: Floats) -> Floats:
    """The likeliest log of deaths over expected [age, sex], under a normal prior about zero."""
    observed, base = deaths.ravel(), expected.ravel()
    departure = np.zeros_like(base)
    for _ in range(MOST_STEPS):
        fitted = base * np.exp(departure)
        system = np.eye(len(base)) + fitted[:, None] * prior
        step = prior @ np.linalg.solve(system, fitted * (departure - 1) + observed) - departure
        largest = np.abs(step).max()
        departure += step / max(largest, 1)
        if largest < 10 * TOLERANCE:
            break
    return departure.reshape(deaths.shape)


def departure_prior(ages: Ints, sexes: int) -> Floats:
    """How areas differ from the standard: the covariance of the log rates of all cells.

    They differ smoothly, the young more than the old, and both sexes much alike. So only many
    deaths can make one age differ from the next, and only very many can do so for one sex alone.
    """
    size = np.interp(ages, [40, 70, 90], [1, 0.5, 0.3])
    broad, narrow = (np.outer(size, size) * smooth_in_age(ages, reach) for reach in (25, 6))
    # Infants are like no others, and so is an open age group that begins early.
    apart = np.diag((ages == 0) | (ages == ages[-1]) & (ages[-1] < OPEN_AGE))
    shared = 0.3**2 * broad + 0.1**2 * narrow + 0.25**2 * apart + 0.015**2 * np.eye(len(ages))
    own = 0.12**2 * broad + 0.04**2 * narrow + 0.03**2 * apart
    return np.kron(shared, np.ones((sexes, sexes))) + np.kron(own, np.eye(sexes))


def smooth_in_age(ages: Ints, reach: float) -> Floats:
    """Matern's correlation of order 3/2, with childhood stretched as its rates change fastest."""
    stretched = ages + 4 * np.log1p(ages)
    distances = np.sqrt(3) * np.abs(np.subtract.outer(stretched, stretched)) / reach
    correlation: Floats = (1 + distances) * np.exp(-distances)
    return correlation
