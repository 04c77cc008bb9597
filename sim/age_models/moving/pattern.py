"""The shares of the mothers' ages in the TFR: a standard, and an area's departure from it."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from cohortcast.sim.age_models.moving.options import KNOTS, StandardSpec
from cohortcast.sim.core.arrays import Floats, Ints

MEAN_AGE, TOTAL = 30.0, 2.0  # at which the standard has its plain shape

SMOOTH_YEARS = 10  # of age; departures this far apart are correlated by about a half
# The sizes tried for the part of a departure that is not smooth, over `own_sd`. Single ages that
# were split from groups of five, or that heap on round numbers, have a large one.
ROUGHNESSES = (0.03, 0.15, 0.5)
# Those tried for the smooth part, with their chances: a few areas are far from any standard.
SIZES = {1: 0.9, 3: 0.09, 10: 0.01}
UNREPORTED = 10  # an age with no births where so many are expected was left out of the source


def through_knots(ages: Ints) -> Floats:
    """The matrix [age, knot] that turns values at the knots into a curve."""

    def powers(at: Ints) -> Floats:
        return chebvander(np.interp(at, (KNOTS[0], KNOTS[-1]), (-1, 1)), len(KNOTS) - 1)

    return powers(ages) @ np.linalg.inv(powers(np.array(KNOTS)))


@dataclass(frozen=True)
class Pattern:
    ages: Ints
    curves: Floats  # [age, 4]: the standard's three, and the area's departure

    @classmethod
    def standard(cls, ages: Ints, spec: StandardSpec) -> "Pattern":
        knots = np.array([spec.shape, spec.per_year, spec.per_log_total, np.zeros(len(KNOTS))])
        return cls(ages, through_knots(ages) @ knots.T)

    def departing_by(self, departure: Floats) -> "Pattern":
        return Pattern(self.ages, np.column_stack([self.curves[:, :-1], departure]))

    def shares(self, mean_ages: Floats, totals: Floats, own_weights: Floats | float = 1) -> Floats:
        """[age, ...] with these mean ages, which the curves alone only come near."""
        logs = np.log(np.maximum(totals, 0.1) / TOTAL)
        terms = np.array(np.broadcast_arrays(1, mean_ages - MEAN_AGE, logs, own_weights, 0), "f")
        from_centre = self.ages + 0.5 - MEAN_AGE
        curves = np.column_stack([self.curves, from_centre]).astype(np.float32)
        shares: Floats = np.tensordot(curves, terms, 1)
        # The last term tilts the pattern by the one step of Newton's method that it needs.
        powers = np.vander(from_centre, 3).T.astype(np.float32)
        square, mean, whole = np.tensordot(powers, np.exp(shares, out=shares), 1)
        terms[-1] = (terms[1] - mean / whole) / (square / whole - (mean / whole) ** 2)
        np.matmul(curves, terms.reshape(len(terms), -1), out=shares.reshape(len(curves), -1))
        np.exp(shares, out=shares)
        shares /= shares.sum(axis=0)
        return shares


def smooth_departure(ages: Ints, births: Floats, expected: Floats, spec: StandardSpec) -> Floats:
    """The smooth part of the log of births over those expected, as far as their number shows it.

    It is the posterior mode of a Gaussian process with Poisson counts.
    """
    sizes = np.interp(ages, KNOTS, spec.own_sd)
    apart = np.sqrt(5) * np.abs(np.subtract.outer(ages, ages)) / SMOOTH_YEARS
    smooth = np.outer(sizes, sizes) * (1 + apart + apart**2 / 3) * np.exp(-apart)  # Matérn 5/2
    used = (expected > 0) & ((births > 0) | (expected < UNREPORTED))
    fits = []
    for (size, chance), roughness in product(SIZES.items(), ROUGHNESSES):
        prior = size**2 * smooth + np.diag(roughness * sizes) ** 2
        evidence, weights = _posterior(births[used], expected[used], prior[np.ix_(used, used)])
        fits.append((evidence + np.log(chance), size**2 * smooth[:, used] @ weights))
    departure: Floats = max(fits, key=lambda fit: fit[0])[1]
    return departure


def _posterior(births: Floats, expected: Floats, prior: Floats) -> tuple[float, Floats]:
    """Laplace's log evidence, and the weights that the prior covariance turns into the mode."""
    mode = np.log((births + 1) / (expected + 1))
    for _ in range(8):
        fitted = expected * np.exp(mode)
        root = np.sqrt(fitted)
        scaled = np.eye(len(mode)) + root[:, None] * prior * root
        weights = root * np.linalg.solve(scaled, root * mode + (births - fitted) / root)
        mode = prior @ weights
    likelihood = births @ mode - expected @ np.exp(mode)
    return float(likelihood - (weights @ mode + np.linalg.slogdet(scaled)[1]) / 2), weights
