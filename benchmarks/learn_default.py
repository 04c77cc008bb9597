"""Learn the constants of the `default` spec across countries, and print them as TOML.

    cohortcast refresh DATA/germany/hmd DATA/netherlands DATA/countries --db pool.duckdb
    python benchmarks/learn_default.py pool.duckdb

For each index it maximises the likelihood of forecasts made from every year of every country, one
to thirty years ahead. One-year forecasts alone would say little about how trends change.
Constants that are not listed as free keep the spec's value. See docs/default-model.md.
"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.special import logsumexp
from threadpoolctl import threadpool_limits

from cohortcast.sim.age_models.standard_mortality import matching_shifts, standard_pattern
from cohortcast.sim.core.arrays import AGES
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.indices.state_space import StateSpace
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.index import StructuralSpec
from cohortcast.warehouse.file import reading

TEST_AREAS = ["CZE", "DNK", "ESP", "FRA", "GBR-EW", "NLD", "NOR", "SWE", "USA"]
SUMS_OF_OTHERS = ["DEU", "GBR"]
LAST_YEAR = 1989  # the test cases start in 1990
WARS = [*range(1914, 1921), *range(1936, 1950)]
HORIZONS = np.array([1, 5, 10, 20, 30])
FEWEST_YEARS = 10  # before a forecast is made
REPLACEMENT = np.log(2.1)

# Each free constant has a start and bounds.
SHARE, PERSISTENCE, SPREAD = (0.5, 0, 1), (0.8, 0, 0.98), (0.3, 0.1, 1)

MORTALITY = "select geo, year, sex, age, asmr from mortality_rates where source = 'hmd'"
FERTILITY = """
    select geo, year, ln(sum(asfr)) as value from fertility_rates where source = 'hfd' group by all
"""
# Exposures are at hand for more countries than populations. A cohort's change from one year to the
# next, plus its deaths, is its net migration.
MIGRATION = """
    with cohorts as (
        select geo, year, age, sum(exposure) as exposure, sum(deaths) as deaths
        from mortality_rates where source = 'hmd' group by all
    ),
    accounts as (
        select later.geo, later.year, sum(later.exposure) as exposure,
            sum(later.exposure - earlier.exposure + (later.deaths + earlier.deaths) / 2) as migrants
        from cohorts as later
        join cohorts as earlier on later.geo = earlier.geo
            and later.year = earlier.year + 1 and later.age = earlier.age + 1
        where later.age between 2 and 89 group by all
    )
    select geo, year, 1e6 * migrants / exposure as value from accounts
    where not exists (
        from known_breaks as breaks where breaks.geo = accounts.geo and breaks.source = 'hmd'
            and breaks.measure = 'population' and breaks.year - accounts.year in (0, 1)
    )
"""


@dataclass(frozen=True)
class Lesson:
    """What one index's constants are learnt from."""

    series: pl.DataFrame  # geo, year, value
    spec: StructuralSpec
    free: dict[str, tuple[float, float, float]]
    cumulative: bool = False  # score the sum up to each horizon, which is what moves a population
    highest_origin: float = np.inf  # forecasts start only from lower values


def annual(frame: pl.DataFrame) -> np.ndarray:
    years = frame["year"].to_numpy()
    values = np.full(np.ptp(years) + 1, np.nan)
    values[years - years.min()] = frame["value"].to_numpy()
    return values


def log_densities(values: np.ndarray, spec: StructuralSpec, lesson: Lesson) -> np.ndarray:
    """Of each outcome under its forecast: [origin, horizon], NaN without an outcome."""
    model, years = StateSpace(spec), HORIZONS[-1]
    is_origin = (np.cumsum(np.isfinite(values)) >= FEWEST_YEARS) & (values < lesson.highest_origin)
    origins = np.flatnonzero(is_origin)
    mean, covariance = model.forecast(model.filter(0, values).at(origins), years)
    outcomes = np.append(values, np.full(years, np.nan))[origins[:, None] + 1 + np.arange(years)]
    errors = outcomes - mean
    if lesson.cumulative:
        errors, covariance = errors.cumsum(axis=1), covariance.cumsum(axis=1).cumsum(axis=2)
    at = HORIZONS - 1
    nodes, weights = np.polynomial.hermite_e.hermegauss(9)  # over a trajectory's volatility
    sd = np.sqrt(covariance[:, at, at, None]) * np.exp(spec.volatility_spread * nodes)
    return logsumexp(-0.5 * (errors[:, at, None] / sd) ** 2 + np.log(weights / sd), axis=-1)


def learn(lesson: Lesson) -> dict[str, float]:
    series = [annual(frame) for frame in lesson.series.sort("geo").partition_by("geo")]
    start, lower, upper = np.array(list(lesson.free.values())).T
    unit = np.abs(start)

    def constants(point: np.ndarray) -> dict[str, float]:
        return dict(zip(lesson.free, (point * unit).tolist(), strict=True))

    def loss(point: np.ndarray) -> float:
        spec = lesson.spec.model_copy(update=constants(point))
        densities = np.concatenate([log_densities(values, spec, lesson) for values in series])
        # Each horizon counts the same, however few outcomes it has.
        return -np.mean([np.nanmean(one) for one in densities.T if np.isfinite(one).sum() >= 30])

    bounds = np.stack([lower, upper], axis=1) / unit[:, None]
    result = minimize(loss, start / unit, method="L-BFGS-B", bounds=bounds, tol=1e-6)
    if not result.success:
        raise SystemExit(f"No convergence: {result.message}")
    return constants(result.x)


def mortality_indices(rates: pl.DataFrame, taper_ages: tuple[int, int]) -> pl.DataFrame:
    frames = []
    for (geo,), own in rates.group_by("geo"):
        surface = Surface.from_frame(own, "asmr")
        level = np.log(np.maximum(surface.values[..., -5:].mean(axis=-1), 1e-5))
        female, male = matching_shifts(surface.values, level, standard_pattern(AGES, taper_ages))
        columns = {"year": surface.years, "k": (female + male) / 2, "gap": male - female}
        frames.append(pl.DataFrame({"geo": geo, **columns}))
    return pl.concat(frames)


def lessons(read: Callable[..., pl.DataFrame], early_migration: bool) -> dict[str, Lesson]:
    spec = load_spec("default")
    mortality = mortality_indices(read(MORTALITY, 1900), spec.mortality.taper_ages)
    swing = {"swing_persistence": PERSISTENCE, "swing_momentum": PERSISTENCE}
    shared = {"adaptation": SHARE, "volatility_spread": SPREAD}
    rates = {"swing_sd": (0.005, 1e-4, 0.1), "noise_sd": (0.015, 0.01, 0.1)}
    migration = Lesson(
        read(MIGRATION, 1950, 2019, TEST_AREAS),
        spec.migration.index.structural,
        {"slow_sd": (500, 10, 5000), "swing_sd": (1000, 10, 5000), "volatility_spread": SPREAD},
        cumulative=True,
    )
    return {
        "mortality.index": Lesson(
            mortality.rename({"k": "value"}),
            # The limit is for tiny populations, and would cut off the volatile years before 1940.
            spec.mortality.index.structural.model_copy(update={"adaptation_limit": None}),
            {
                "drift": (-0.02, -0.1, 0),
                "swing_momentum": PERSISTENCE,
                **rates,
                "volatility_spread": SPREAD,
            },
        ),
        "mortality.indices.gap": Lesson(
            mortality.rename({"gap": "value"}),
            spec.mortality.indices["gap"].structural,
            swing | rates | shared,
        ),
        "fertility.index": Lesson(
            read(FERTILITY, 1900),
            spec.fertility.index.structural,
            {"mean": (0.5, 0, 1), "slow_sd": (0.02, 1e-4, 0.1), **swing, **rates, **shared},
            highest_origin=REPLACEMENT,
        ),
        "migration.index": (
            replace(migration, series=read(MIGRATION, 1850)) if early_migration else migration
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("db", type=Path)
    parser.add_argument("--only", default="", help="the indices whose name starts so")
    parser.add_argument(
        "--early-migration", action="store_true", help="learn migration from 1850-1989 instead"
    )
    arguments = parser.parse_args()
    with reading(arguments.db) as connection, threadpool_limits(1):

        def read(
            sql: str, first: int, last: int = LAST_YEAR, without: Iterable[str] = ()
        ) -> pl.DataFrame:
            year, geo = pl.col("year"), pl.col("geo")
            return (connection.sql(sql).pl()).filter(
                year.is_between(first, last),
                ~year.is_in(WARS),
                ~geo.is_in([*SUMS_OF_OTHERS, *without]),
            )

        for name, lesson in lessons(read, arguments.early_migration).items():
            if name.startswith(arguments.only):
                print(f"[{name}.structural]  # {lesson.series['geo'].n_unique()} areas")
                print(*(f"{key} = {value:.3g}" for key, value in learn(lesson).items()), sep="\n")


if __name__ == "__main__":
    main()
