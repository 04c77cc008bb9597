"""Life tables from death rates [age, sex, ...], by the conventions of the `life_tables` mart."""

from collections.abc import Container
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
        lived, surviving = _all_ages(rates, from_birth)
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


def chances_of_dying(rates: Floats, *, from_birth: bool = True) -> Floats:
    """q(x), without the rest of the table."""
    _, surviving = _all_ages(rates, from_birth)
    return 1 - surviving


def survival_and_expectancy(
    rates: Floats, ages: Container[int]
) -> tuple[Floats, dict[int, Floats]]:
    """What a projection needs of the life table from birth: survival, and e(x) at these `ages`.

    Survival is the share of a cohort alive at the year's end, by the age that it reaches:
    L(x) / L(x-1). Age 0 are the year's newborn, and the open age has T(open) / T(open - 1).
    One age at a time fits in the processor's cache, which a block's whole table does not.
    """
    survival, expectancies = np.empty_like(rates), {}
    expectancy = lived_next = 1 / rates[-1]
    for age in reversed(range(len(rates) - 1)):
        lived, surviving = (_year_of_age if age else _first_year_of_life)(rates[age])
        expectancy = surviving * expectancy
        expectancy += lived
        if age in ages:
            expectancies[age] = expectancy
        if age == len(rates) - 2:
            survival[-1] = 1 - lived / expectancy
        else:
            np.multiply(lived_next / lived, surviving, out=survival[age + 1])
        lived_next = lived
    survival[0] = lived_next
    return survival, expectancies


def _all_ages(rates: Floats, from_birth: bool) -> tuple[Floats, Floats]:
    lived, surviving = _year_of_age(rates)
    if from_birth:
        lived[0], surviving[0] = _first_year_of_life(rates[0])
    lived[-1], surviving[-1] = 1 / rates[-1], 0
    return lived, surviving


def _year_of_age(rates: Floats) -> tuple[Floats, Floats]:
    """L(x) / l(x) and p(x). With deaths at mid-year, a rate of 2 already leaves no survivor."""
    lived = np.minimum(rates, 2)
    lived += 2
    np.divide(2, lived, out=lived)
    surviving = 2 * lived
    surviving -= 1
    return lived, surviving


def _first_year_of_life(rates: Floats) -> tuple[Floats, Floats]:
    """Likewise from infants' rates [sex, ...]."""
    shares = np.array([np.interp(own, *_INFANT_KNOTS[sex]) for sex, own in enumerate(rates)])
    lived = (1 / (1 + (1 - shares) * rates)).astype(rates.dtype)
    return lived, np.maximum(1 - rates * lived, 0)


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
