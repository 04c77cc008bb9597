"""Five made-up regions of DEMO, in five-year age groups, as a small office would publish them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.demo.history import live
from cohortcast.sim.demo.parameters import AGES, SEXES, load_world

YEARS = 21
GROUP_STARTS = range(0, 91, 5)
YEARLY_SWING = 0.002


class Region(NamedTuple):
    name: str
    share: float
    growth: float  # a year, beyond the country's
    students: float  # the logarithm of how many more it has around age 22
    pensioners: float  # and around 75


REGIONS = {
    "DEMO-CA": Region("Capital", 0.30, 0.005, 0.25, -0.2),
    "DEMO-CO": Region("Coast", 0.22, 0.001, -0.15, 0.25),
    "DEMO-HI": Region("Highlands", 0.06, -0.007, -0.35, 0.15),
    "DEMO-PL": Region("Plains", 0.38, -0.002, -0.15, 0.0),
    "DEMO-UN": Region("University Town", 0.04, 0.002, 0.9, -0.25),
}


def write_demo_regions(folder: Path) -> list[Path]:
    """Their stocks, which sum to DEMO's, and their names. The files are the same every time."""
    world = load_world()
    history = live(world, world.home)
    years = range(world.last_year - YEARS + 1, world.last_year + 1)
    country = np.array([history[year - 1].end for year in years])
    _, share, growth, students, pensioners = map(np.array, zip(*REGIONS.values(), strict=True))
    swings = world.stream("regions").normal(0, YEARLY_SWING, (YEARS, len(REGIONS)))
    sizes = share * np.exp(np.cumsum(growth + swings, axis=0))
    ages = np.outer(students, np.exp(-(((AGES - 22) / 4) ** 2)))
    ages += np.outer(pensioners, np.exp(-(((AGES - 75) / 20) ** 2)))
    weights = sizes[:, :, None, None] * np.exp(ages)[:, None]
    persons = country[:, None] * weights / weights.sum(axis=1, keepdims=True)
    # Rounding the running sum keeps the country's count.
    running = np.add.reduceat(persons, GROUP_STARTS, axis=-1).cumsum(axis=1).round()
    counts = np.diff(running, axis=1, prepend=0).astype(int)

    labels = [*(f"{age}-{age + 4}" for age in GROUP_STARTS[:-1]), f"{GROUP_STARTS[-1]}+"]
    geos = list(REGIONS)
    stocks = [
        (geos[region], years[year], "population", SEXES[sex], labels[group], int(value))
        for (year, region, sex, group), value in np.ndenumerate(counts)
    ]
    names = [(geo, world.home.geo, region.name, "region") for geo, region in REGIONS.items()]
    paths = [folder / "synthetic_regions.csv", folder / "synthetic_region_names.csv"]
    columns = ["geo", "year", "measure", "sex", "age", "value"]
    pl.DataFrame(stocks, columns, orient="row").write_csv(paths[0])
    pl.DataFrame(names, ["geo", "parent", "name", "division"], orient="row").write_csv(paths[1])
    return paths
