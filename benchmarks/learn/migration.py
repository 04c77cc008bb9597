"""Learn the constants of `default`'s migration across countries, and print them as TOML.

    cohortcast refresh DATA/world/countries --db world.duckdb
    cohortcast refresh DATA/germany/hmd DATA/countries --db hmd.duckdb
    python -m benchmarks.learn.migration world.duckdb hmd.duckdb

They minimise the interval scores of the net migrants per head, summed over one to thirty years,
in forecasts from every fifth year of every area that is not set aside. `--check` learns nothing,
and prints how the spec's intervals for those sums have held. See docs/methods/default/migration.md.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from benchmarks.set_aside import is_set_aside
from scipy.optimize import minimize
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.own_volatility import OwnStateSpace
from cohortcast.sim.indices.state_space import SHOCK_PERSISTENCE, StateSpace
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.index import StructuralSpec
from cohortcast.warehouse.file import reading

LEVELS = (0.8, 0.95)
FEWEST_YEARS = 10  # before a forecast is made
HORIZONS = np.array([1, 5, 10, 15, 20, 30])
FIRST_ORIGIN = 1980  # people have moved more since, and the earlier years are left for checking
CHECKED_HORIZONS = np.array([10, 20, 30, 50, 75])
WORLD_WEIGHT = 0.7  # against the HMD's few countries, whose years are counted and not modelled

# The start and the bounds of each free constant, by its key in the table `structural`.
FREE = {
    "slow_persistence": (0.97, 0.9, 0.995),
    "slow_sd": (500, 50, 5000),
    "swing_persistence": (0.9, 0.5, 0.97),
    "swing_sd": (1300, 50, 5000),
    "volatility_spread": (0.4, 0.1, 1),
    "own_volatility.level_share": (0.45, 0, 1),
    "own_volatility.memory": (0.85, 0.5, 0.99),
    "own_volatility.typical_change": (2500, 500, 10_000),
    "crises.chance": (0.02, 0.001, 0.2),
    "crises.size": (20000, 1000, 200_000),
    "crises.size_exponent": (0.2, 0, 1),
}

WORLD = """
    with stocks as (select geo, year, sum(persons) as persons from population group by all)
    select geo, year, 1e6 * sum(net_migrants) / persons as rate, persons
    from residual_migration join stocks using (geo, year) group by geo, year, persons
"""
# Exposures are at hand for more countries than populations. A cohort's change from one year to the
# next, plus its deaths, is its net migration. Germany is there by its two parts.
HMD = """
    with cohorts as (
        select geo, year, age, sum(exposure) as exposure, sum(deaths) as deaths
        from mortality_rates where source = 'hmd' and geo not in ('DEU', 'GBR') group by all
    ),
    accounts as (
        select later.geo, later.year, sum(later.exposure) as persons,
            sum(later.exposure - earlier.exposure + (later.deaths + earlier.deaths) / 2) as migrants
        from cohorts as later
        join cohorts as earlier on later.geo = earlier.geo
            and later.year = earlier.year + 1 and later.age = earlier.age + 1
        where later.age between 2 and 89 and later.year >= 1850 group by all
    )
    select geo, year, 1e6 * migrants / persons as rate, persons from accounts
    where not exists (
        from known_breaks as breaks where breaks.geo = accounts.geo and breaks.source = 'hmd'
            and breaks.measure = 'population' and breaks.year - accounts.year in (0, 1)
    )
"""


@dataclass(frozen=True)
class Pool:
    first_year: int
    rates: Floats  # [year, area], per million; NaN before and after an area's series
    population: Floats

    @classmethod
    def read(cls, db: Path, sql: str, last_year: int) -> "Pool":
        with reading(db) as connection:
            frame = pl.DataFrame(connection.sql(f"{sql} order by geo, year").to_arrow_table())
        frame = frame.filter(pl.col("year") <= last_year)
        years = np.arange(frame["year"].to_numpy().min(), frame["year"].to_numpy().max() + 1)
        areas = [own for own in frame.partition_by("geo") if not is_set_aside(own["geo"][0])]
        # A year with a change of territory or a census step takes its neighbours' rate.
        rates = [np.interp(years, own["year"], own["rate"], np.nan, np.nan) for own in areas]
        population = [np.interp(years, own["year"], own["persons"]) for own in areas]
        return cls(int(years[0]), np.transpose(rates), np.transpose(population))


@dataclass(frozen=True)
class Forecasts:
    """Of sums over the years up to each horizon, as mixtures of normals about the median."""

    population: Floats  # [origin]
    errors: Floats  # [origin, horizon], NaN without an outcome
    deviations: Floats  # [origin, horizon, part]
    weights: Floats  # [horizon, part]

    def half_widths(self, level: float) -> Floats:
        """Of the central intervals, by Newton's method, which rises to them from below."""
        widths = self.deviations.min(axis=-1)
        for _ in range(7):
            standard = widths[..., None] / self.deviations
            held = (self.weights * (2 * ndtr(standard) - 1)).sum(axis=-1)
            densities = self.weights / self.deviations * np.exp(-(standard**2) / 2)
            widths = widths + (level - held) / (np.sqrt(2 / np.pi) * densities.sum(axis=-1))
        return widths

    def log_score(self) -> float:
        """The log of the mean interval score, averaged over the horizons and both levels."""
        logs = []
        for level in LEVELS:
            widths = self.half_widths(level)
            scores = widths + np.maximum(np.abs(self.errors) - widths, 0) / (1 - level)
            # Else a few islands would decide.
            by_horizon = (one[np.isfinite(one)] for one in scores.T * self.population**0.25)
            logs += [np.log(one.mean()) for one in by_horizon if len(one) >= 30]
        return float(np.mean(logs))


def forecasts(pool: Pool, spec: StructuralSpec, horizons: Ints, since: int = 0) -> Forecasts:
    def model(population: Floats) -> StateSpace:
        own = spec.own_volatility
        return OwnStateSpace(spec, own, population) if own else StateSpace(spec)

    is_known = np.isfinite(pool.rates)
    years, areas = np.indices(is_known.shape)
    is_origin = is_known & (is_known.cumsum(axis=0) >= FEWEST_YEARS) & ((years + areas) % 5 == 0)
    is_origin &= pool.first_year + years >= since
    origins, longest = np.nonzero(is_origin), int(horizons[-1])
    filtered = model(pool.population).filter(pool.first_year, pool.rates).at(origins)
    mean, covariance = model(pool.population[origins]).forecast(filtered, longest)

    sums = np.arange(longest)[:, None] < horizons  # [year, horizon]
    padded = np.vstack([pool.rates, np.full((longest, is_known.shape[1]), np.nan)])
    outcomes = padded[origins[0][:, None] + 1 + np.arange(longest), origins[1][:, None]]
    errors = (outcomes - mean).cumsum(axis=1)[:, horizons - 1]
    variances = ((covariance @ sums) * sums).sum(axis=1)
    population = pool.population[origins]
    return Forecasts(population, errors, *_mixture(variances, population, spec, horizons))


def _mixture(
    variances: Floats, population: Floats, spec: StructuralSpec, horizons: Ints
) -> tuple[Floats, Floats]:
    """Over a trajectory's volatility, and over crises, of which several count as a larger one."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(5)
    weights /= weights.sum()
    calm = variances[..., None] * np.exp(2 * spec.volatility_spread * nodes)
    if spec.crises is None:
        return np.sqrt(calm), np.tile(weights, (len(horizons), 1))
    crises = spec.crises
    whole = (1 - SHOCK_PERSISTENCE ** np.arange(1, horizons[-1] + 1)) / (1 - SHOCK_PERSISTENCE)
    chance = 1 - (1 - crises.chance) ** horizons
    effect = crises.chance * np.cumsum(whole**2)[horizons - 1] / chance
    sizes = np.multiply.outer(crises.size_factor(population), np.exp(crises.spread * nodes))
    added = (crises.size * sizes[:, None]) ** 2 * effect[:, None]
    struck = (calm[..., None] + added[:, :, None]).reshape(*variances.shape, -1)
    both = np.outer(weights, weights).ravel()
    return np.sqrt(np.dstack([calm, struck])), np.hstack(
        [np.outer(1 - chance, weights), np.outer(chance, both)]
    )


def with_constants(spec: StructuralSpec, constants: dict[str, float]) -> StructuralSpec:
    table: dict[str, Any] = spec.model_dump()
    for key, value in constants.items():
        section, _, name = key.rpartition(".")
        (table[section] if section else table)[name] = value
    return StructuralSpec.model_validate(table)


def learn(world: Pool, hmd: Pool, spec: StructuralSpec, since: int) -> dict[str, float]:
    start, lower, upper = np.array(list(FREE.values()), float).T
    unit = np.minimum(start, upper - start)

    def constants(point: Floats) -> dict[str, float]:
        return dict(zip(FREE, (point * unit).tolist(), strict=True))

    def loss(point: Floats) -> float:
        tried = with_constants(spec, constants(point))
        of_world, of_hmd = (
            forecasts(pool, tried, HORIZONS, since).log_score() for pool in (world, hmd)
        )
        return WORLD_WEIGHT * of_world + (1 - WORLD_WEIGHT) * of_hmd

    bounds = np.stack([lower, upper], axis=1) / unit[:, None]
    result = minimize(loss, start / unit, method="L-BFGS-B", bounds=bounds, tol=1e-4)
    if not result.success:
        raise SystemExit(f"No convergence: {result.message}")
    return constants(result.x)


def check(name: str, pool: Pool, spec: StructuralSpec) -> None:
    made = forecasts(pool, spec, CHECKED_HORIZONS)
    print(
        f"{name}, {pool.rates.shape[1]} areas. The last two are the 95% bound and error per head."
    )
    print(*(f"{title:>7}" for title in ("years", "cases", "in 80%", "in 95%", "bound", "error")))
    errors, widths = np.abs(made.errors), [made.half_widths(level) for level in LEVELS]
    for at, years in enumerate(CHECKED_HORIZONS):
        if (known := np.isfinite(errors[:, at])).any():
            shares = [np.mean(errors[known, at] <= own[known, at]) for own in widths]
            sizes = np.median(widths[-1][known, at]), np.quantile(errors[known, at], 0.95)
            figures = (f"{one:7.0%}" for one in (*shares, *np.divide(sizes, 1e6)))
            print(f"{years:7} {known.sum():7}", *figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("world", type=Path)
    parser.add_argument("hmd", type=Path)
    parser.add_argument("--last-year", type=int, default=9999, help="read nothing later")
    parser.add_argument(
        "--since", type=int, default=FIRST_ORIGIN, help="learn from forecasts since"
    )
    parser.add_argument("--model", default="default")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    spec = load_spec(arguments.model).migration.index.structural
    assert spec is not None
    world = Pool.read(arguments.world, WORLD, arguments.last_year)
    hmd = Pool.read(arguments.hmd, HMD, arguments.last_year)
    with threadpool_limits(1):
        if arguments.check:
            check("UN", world, spec)
            check("HMD", hmd, spec)
        else:
            print("[migration.index.structural]")
            for key, value in learn(world, hmd, spec, arguments.since).items():
                print(f"{key} = {float(f'{value:.3g}'):g}")


if __name__ == "__main__":
    main()
