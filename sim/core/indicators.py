"""Indicators of a block of trajectories, each [year, trajectory]."""

import numpy as np

from cohortcast.sim.core.arrays import SEXES, Floats, Ints

# Those that offices publish for a year before they publish its ages.
YEARLY_TOTALS = ("births", "deaths", "net_migrants", "tfr", "e0_female", "e0_male")


def stock_indicators(population: Floats) -> dict[str, Floats]:
    under = np.empty((len(population) + 1, *population.shape[1:]), np.float32)
    under[0] = 0
    for age, persons in enumerate(population):
        np.add(under[age], persons, out=under[age + 1])
    both = {age: under[age].sum(axis=0) for age in (20, 65, 67, -1)}
    return {
        "population": population.sum(axis=0, dtype=float).sum(axis=0),
        "population_0_19": both[20],
        "population_20_64": both[65] - both[20],
        "population_65_plus": both[-1] - both[65],
        "population_67_plus": both[-1] - both[67],
        "median_age": median_age(under),
        **by_sex("median_age", median_age(under[:, None])),
    }


def median_age(under: Floats) -> Floats:
    """Of groups together, from their persons under each age [age, group, ...].

    It is interpolated within the year of age.
    """
    half = under[-1].sum(axis=0) / 2
    cells = np.arange(under[0].size).reshape(under[0].shape)

    def under_age(age: Ints) -> Floats:
        persons: Floats = under.take(np.minimum(age, len(under) - 1) * cells.size + cells).sum(0)
        return persons

    age = np.zeros_like(cells[0])
    for step in (64, 32, 16, 8, 4, 2, 1):  # bisection
        age += step * (under_age(age + step) < half)
    below, above = under_age(age), under_age(age + 1)
    with np.errstate(invalid="ignore"):  # an extinct population has no median age
        median: Floats = age.astype(np.float32) + (half - below) / (above - below)
    return median


def by_sex(name: str, values: Floats) -> dict[str, Floats]:
    """`values` is [sex, ...], with a single row in a unisex model."""
    return {f"{name}_{sex}": values[at % len(values)].copy() for at, sex in enumerate(SEXES)}
