"""Life tables from death rates [age, sex, ...], by the conventions of the `life_tables` mart."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats

# Andreev and Kingkade (2015), female then male: a0 is piecewise linear in m0 between these knots.
_INFANT_KNOTS = (
    ((0.0, 0.01724, 0.06891), (0.14903, 0.11360, 0.31411)),
    ((0.0, 0.02300, 0.08307), (0.14929, 0.10339, 0.29915)),
)


@dataclass(frozen=True)
class LifeTable:
    """The last age is open. Deaths fall in the middle of the year of age, except for infants."""

    lived: Floats  # L(x) / l(x)
    surviving: Floats  # p(x)
    expectancy: Floats  # e(x)

    @classmethod
    def from_rates(cls, rates: Floats, *, from_birth: bool = True) -> "LifeTable":
        # With deaths at mid-year, a rate of 2 already leaves no survivor.
        lived = np.minimum(rates, 2)
        lived += 2
        np.divide(2, lived, out=lived)
        surviving = 2 * lived
        surviving -= 1
        if from_birth:
            for sex, infant_rate in enumerate(rates[0]):
                share = np.interp(infant_rate, *_INFANT_KNOTS[sex])
                lived[0, sex] = 1 / (1 + (1 - share) * infant_rate)
                surviving[0, sex] = np.maximum(1 - infant_rate * lived[0, sex], 0)
        lived[-1], surviving[-1] = 1 / rates[-1], 0
        expectancy = np.empty_like(lived)
        expectancy[-1] = lived[-1]
        for age in reversed(range(len(expectancy) - 1)):
            np.multiply(surviving[age], expectancy[age + 1], out=expectancy[age])
            expectancy[age] += lived[age]
        return cls(lived, surviving, expectancy)

    @property
    def survivors(self) -> Floats:
        """l(x), with a radix of 1."""
        survivors = np.ones_like(self.surviving)
        for age in range(1, len(survivors)):
            np.multiply(survivors[age - 1], self.surviving[age - 1], out=survivors[age])
        return survivors

    def cohort_survival(self) -> Floats:
        """The share of a cohort alive at the year's end, by the age it reaches: L(x) / L(x-1).

        Age 0 are the year's newborn. The open age joins the last two: T(open) / T(open - 1).
        """
        survival = np.empty_like(self.lived)
        survival[0] = self.lived[0]
        np.divide(self.lived[1:], self.lived[:-1], out=survival[1:])
        survival[1:] *= self.surviving[:-1]
        survival[-1] = 1 - self.lived[-2] / self.expectancy[-2]
        return survival


def period_rates(dying: Floats, *, from_birth: bool = True) -> Floats:
    """Death rates by completed age from cohorts' chances of dying by age reached.

    A year of age is shared equally by two cohorts. Infants are the exception: nearly all deaths
    of the cohort that reaches age 1 occur before its birthday.
    """
    cohort_rates = dying / (1 - dying / 2)
    rates = cohort_rates.copy()
    rates[:-1] += cohort_rates[1:]
    rates[:-1] /= 2
    if from_birth:
        rates[1] = cohort_rates[2]
        rates[0] = cohort_rates[0] + np.maximum(cohort_rates[1] - rates[1] / 2, 0)
    return rates
