"""A made-up country for the stand-in publishers to serve: the demo's numbers under a real name."""

from functools import cache

from cohortcast.sim.demo.history import Year, live
from cohortcast.sim.demo.parameters import load_world


@cache
def history(years: int) -> dict[int, Year]:
    """So many years up to 2023."""
    world = load_world()
    past = live(world, world.home)
    return {year: past[year] for year in range(2024 - years, 2024)}


def up_to(values, open_age: int) -> list:
    """Single ages, with the rest summed into an open group."""
    return [*values[:open_age], values[open_age:].sum()]


def fertility(accounts: Year):
    """Births per woman at ages 0 to 55."""
    return accounts.births.sum(axis=0)[:56] / accounts.exposure[0, :56]
