"""Made-up deaths and members."""

import numpy as np
import polars as pl

from cohortcast.sim.core.grid import grid

AGES, YEARS = np.arange(55, 90), np.arange(1980, 2020)

MEMBERS = pl.DataFrame(
    [
        ("Ada Example", "f", 1955, 12_000.0, 1, None, 0.0, 0.0),
        ("Ben Example", "m", 1950, 30_000.0, 3, 65, 0.02, 0.6),
        ("Cy Example", "m", 1990, 4_000.0, 10, 67, 0.01, 0.5),
        ("Di Example", "f", 1975, 7_500.5, 2, 65, 0.015, 0.7),
        ("Ed Example", "m", 1912, 9_000.0, 1, None, 0.0, 0.0),
    ],
    ["name", "sex", "birth_year", "pension", "count", "start_age", "indexation", "partner_share"],
    orient="row",
)


def counts():
    """Poisson deaths and their exposures [age, year], with a trend and a wave over the cohorts."""
    rng, age, born = np.random.default_rng(5), AGES[:, None] - 72, YEARS - AGES[:, None]
    period = np.cumsum(rng.normal(-0.018, 0.015, len(YEARS)))
    rates = np.exp(-3.2 + 0.1 * age + (1 - age / 40) * period + 0.05 * np.sin(born / 5))
    exposures = np.broadcast_to(2e5 * np.exp(-((age + 17) ** 2) / 600), rates.shape)
    return rng.poisson(rates * exposures).astype(float), exposures.round()


def older_men():
    deaths, exposures = counts()
    axes = {"measure": ["deaths", "exposure"], "age": AGES, "year": YEARS}
    rows = grid(axes, {"value": np.stack([deaths, exposures])})
    return rows.with_columns(geo=pl.lit("OLD"), sex=pl.lit("male"))
