"""link(rate) = a(age) + the sum of b(age) k(year) + g(cohort), and a vector of parameters."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cohortcast.sim.age_models.gapc.options import Options
from cohortcast.sim.core.arrays import Floats, Ints

POLYNOMIAL_TERMS = {"constant": 1, "linear": 2, "quadratic": 3}


class Parts(NamedTuple):
    """Views of a vector of parameters. A part that the model lacks is empty."""

    a: Floats
    b: Floats  # only a fitted pattern is a parameter
    k: Floats  # [term, year]
    g: Floats


@dataclass(frozen=True)
class Structure:
    """The model over the cells that have weight, each given by its age and year."""

    options: Options
    cell_ages: Ints
    cell_years: Ints

    @cached_property
    def ages(self) -> Ints:
        return np.unique(self.cell_ages)

    @cached_property
    def years(self) -> Ints:
        return np.unique(self.cell_years)

    @cached_property
    def cohorts(self) -> Ints:
        born = np.unique(self.cell_years - self.cell_ages)
        return born if self.options.cohort_effect else born[:0]

    @property
    def is_bilinear(self) -> bool:
        return self.options.period_effect == "free"

    @property
    def terms(self) -> int:
        return POLYNOMIAL_TERMS.get(self.options.period_effect, 1)

    @property
    def size(self) -> int:
        return self._ends[-1]

    def parts(self, values: Floats) -> Parts:
        """Further axes of `values` are kept."""
        a, b, k, g = np.split(values, self._ends[:-1])
        return Parts(a, b, k.reshape(self.terms, len(self.years), *values.shape[1:]), g)

    def loadings(self, parameters: Floats) -> Floats:
        """b [age, term]."""
        return self.parts(parameters).b[:, None] if self.is_bilinear else self._polynomials

    def predictor(self, parameters: Floats) -> Floats:
        """The link of each cell's rate."""
        columns, slopes = self.derivatives(parameters)
        terms = parameters[columns] * slopes
        return np.asarray(terms[int(self.is_bilinear) :].sum(axis=0))  # b k stands there twice

    def derivatives(self, parameters: Floats) -> tuple[Ints, Floats]:
        """The few parameters that act on each cell, and how strongly: each [parameter, cell].

        In a bilinear model the first two are the cell's b and its k.
        """
        age, year, cohort = self._positions
        a, b, k, g = self.parts(np.arange(self.size))  # type: ignore[arg-type]
        ones = np.ones(len(age))
        acting = [(b[age], self.parts(parameters).k[0, year])] if self.is_bilinear else []
        acting += zip(k[:, year], self.loadings(parameters)[age].T, strict=True)
        acting += [(part[at], ones) for part, at in ((a, age), (g, cohort)) if len(part)]
        columns, slopes = zip(*acting, strict=True)
        return np.array(columns), np.array(slopes)

    @cached_property
    def constraints(self) -> Floats:
        """Rows whose product with the parameters stays as it is at the start of a fit.

        They pick one of the parameter sets that give the same rates: b sums to 1, each k to 0
        beside an age effect, and g holds no polynomial that the other terms can stand for.
        """
        rows = np.zeros((self.size, self.is_bilinear + self.terms + 4))
        _, b, k, g = self.parts(rows)
        b[:, -1] = 1
        for term in range(self.terms * self.options.age_effect):
            k[term, :, term] = 1
        if len(g):
            degree = 0 if self.is_bilinear else self.terms - 1 + self.options.age_effect
            degree = max(degree, not self.options.cohort_trend)
            scaled = np.linspace(-1, 1, np.ptp(self.cohorts) + 1)[self.cohorts - self.cohorts[0]]
            g[:, self.terms : self.terms + degree + 1] = np.vander(scaled, degree + 1)
        return rows.T[rows.any(axis=0)]

    @cached_property
    def _ends(self) -> list[int]:
        ages, k = len(self.ages), self.terms * len(self.years)
        sizes = ages * self.options.age_effect, ages * self.is_bilinear, k, len(self.cohorts)
        return list(accumulate(sizes))

    @cached_property
    def _positions(self) -> tuple[Ints, Ints, Ints]:
        return (
            np.searchsorted(self.ages, self.cell_ages),
            np.searchsorted(self.years, self.cell_years),
            np.searchsorted(self.cohorts, self.cell_years - self.cell_ages),
        )

    @cached_property
    def _polynomials(self) -> Floats:
        centred = self.ages - self.ages.mean()
        powers = np.ones_like(centred), centred, centred**2 - centred.var()
        return np.stack(powers[: self.terms], axis=1)
