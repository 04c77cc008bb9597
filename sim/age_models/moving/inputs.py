"""What stands behind the fertility rates: how many women, and which years were seen by age."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.spec.components.base import ComponentSpec

COUNTLESS = 1e7  # women of an age, for borrowed rates that come without any


def women_behind(rates: Surface, spec: ComponentSpec, past: Observations) -> Floats:
    """[age, year]. Rates that came without exposures get those of other years, or of the stock."""
    known = past.read("mothers", spec.area, spec).select("year", "age", "exposure")
    if known.is_empty() and spec.area in (None, past.geo):
        stock = past.read("population", window=Window(first_year=past.jump_off))
        known = stock.filter(sex="female").select("year", "age", exposure=pl.col("persons"))
    if known.is_empty():
        return np.full((len(rates.ages), len(rates.years)), COUNTLESS)
    women = Surface.from_frame(known, "exposure")
    rows = np.abs(np.subtract.outer(rates.ages, women.ages)).argmin(axis=1)
    by_age = ((row, np.isfinite(row)) for row in women.values[rows, 0])
    return np.array([np.interp(rates.years, women.years[has], row[has]) for row, has in by_age])


def is_observed_by_age(rates: Surface, spec: ComponentSpec, past: Observations) -> NDArray[np.bool]:
    """[year]. One known only as a total has no source: its ages are those of the years before."""
    frame = past.read("fertility_rates", spec.area, spec)
    return np.isin(rates.years, frame.drop_nulls("source")["year"].to_numpy())
