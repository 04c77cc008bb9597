"""Learn the constants of `default`'s fertility and sex ratio, and print them as TOML.

    cohortcast refresh DATA/world/countries --db world.duckdb
    cohortcast refresh DATA/germany DATA/netherlands DATA/countries DATA/eurostat --db rich.duckdb
    python -m benchmarks.learn.fertility world.duckdb rich.duckdb

The search starts from the spec's values, and constants that are not listed as free keep them. No
country that is set aside is read. See docs/methods/default/fertility.md.
"""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl
from benchmarks.set_aside import is_set_aside
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax
from threadpoolctl import threadpool_limits

from cohortcast.sim.age_models.moving.history import History, held_back
from cohortcast.sim.age_models.moving.options import KNOTS, StandardSpec, TimingSpec
from cohortcast.sim.age_models.moving.pattern import MEAN_AGE, TOTAL, Pattern, through_knots
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.state_space import STATES, StateSpace
from cohortcast.sim.indices.transition import Draws, TransitionSpace
from cohortcast.sim.spec.components.fertility import NORMAL_SHARE_OF_BOYS
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.index import StructuralSpec

FIRST_YEAR, LAST_YEAR, AGES = 1950, 2023, np.arange(12, 56)
FIRST_ORIGIN = 1975  # earlier forecasts would mostly teach the end of the baby boom
FEWEST_BIRTHS = 1000  # a year; the UN smooths the series of some smaller countries and not others
SHORTEST_SERIES, FEWEST_YEARS = 30, 10  # of an area, and before a forecast is made
TWICE = ("DEU", "GBR", "FRA-MET")  # the registers also have their parts or their whole
HORIZONS = {1: 0.5, 3: 0.5, 6: 1, 12: 1, 20: 1, 30: 0.5}  # with their weights
TRAJECTORIES = 24  # of each forecast; the score is unbiased for any number

Free = Mapping[str, tuple[float, float]]  # each constant's bounds


@dataclass(frozen=True)
class Pool:
    """Areas side by side, from 1950. Arrays are [year, area], with NaN where nothing is known."""

    geos: list[str]
    is_register: Any  # [area]: whether it has single ages from a register, not the UN's estimates
    rates: Floats  # [year, area, age]
    women: Floats
    history: History

    def origins(self, every: int) -> tuple[Ints, Ints]:
        """The years and areas that forecasts are made from."""
        is_known = np.isfinite(self.history.totals)
        years, areas = np.nonzero(is_known & (is_known.cumsum(axis=0) >= FEWEST_YEARS))
        kept = ((years + areas) % every == 0) & (FIRST_YEAR + years >= FIRST_ORIGIN)
        return years[kept], areas[kept]


def read(db: Path, sql: str) -> pl.DataFrame:
    with duckdb.connect(db, read_only=True) as connection:
        frame = pl.DataFrame(connection.sql(sql).to_arrow_table())
    kept = [geo for geo in frame["geo"].unique() if not is_set_aside(geo)]
    return frame.filter(pl.col("geo").is_in(kept))


def read_pool(world: Path, rich: Path, last_year: int = LAST_YEAR) -> Pool:
    sql = f"""
        select geo, year, asfr, coalesce(exposure, 1e7) as women from fertility_rates
        where year between {FIRST_YEAR} and {last_year}
        qualify count(asfr) over (partition by geo, year) = {len(AGES)} order by geo, year, age
    """
    areas = []
    for db in (world, rich):
        for (geo,), frame in read(db, sql).group_by("geo", maintain_order=True):
            years = frame["year"].to_numpy()[:: len(AGES)]
            rates, women = (frame[n].to_numpy().reshape(-1, len(AGES)) for n in ("asfr", "women"))
            is_large = np.median((rates * women).sum(axis=1)) >= FEWEST_BIRTHS
            if is_large and len(years) >= SHORTEST_SERIES and not (db == rich and geo in TWICE):
                history = History.of(AGES, years, rates.T, women.T)
                arrays = (rates, women, *vars(history).values())
                areas.append((geo, db == rich, *(annual(years, one, last_year) for one in arrays)))
    geos, is_register, *by_area = zip(*areas, strict=True)
    rates, women, *series = (np.stack(arrays, axis=1) for arrays in by_area)
    return Pool(list(geos), np.array(is_register), rates, women, History(*series))


def annual(years: Ints, values: Floats, last_year: int) -> Floats:
    filled = np.full((last_year + 1 - FIRST_YEAR, *values.shape[1:]), np.nan)
    filled[years - FIRST_YEAR] = values
    return filled


def outcomes(values: Floats, origins: tuple[Ints, Ints]) -> Floats:
    """[horizon, origin]"""
    padded = np.pad(values, ((0, max(HORIZONS)), (0, 0)), constant_values=np.nan)
    return padded[origins[0] + np.array(list(HORIZONS))[:, None], origins[1]]


def over_horizons(scores: Floats) -> tuple[Floats, Floats]:
    """The mean score and the weight of each horizon that has outcomes."""
    has = np.isfinite(scores).sum(axis=1) >= 50
    weights = np.array(list(HORIZONS.values()))[has]
    return np.nanmean(scores[has], axis=1), weights / weights.sum()


def search(
    loss: Callable[[dict[str, float]], float], start: Mapping[str, Any], free: Free
) -> dict[str, float]:
    lower, upper = np.array(list(free.values())).T

    def constants(point: Floats) -> dict[str, float]:
        return dict(zip(free, (lower + point * (upper - lower) / 10).tolist(), strict=True))

    result = minimize(
        lambda point: 100 * loss(constants(point)),
        10 * (np.array([start[name] for name in free]) - lower) / (upper - lower),
        method="L-BFGS-B",
        bounds=[(0, 10)] * len(free),
        options={"eps": 3e-3, "ftol": 2e-5},  # a wide step, as trajectories have single precision
    )
    return constants(result.x)


def learn_total(pool: Pool, spec: StructuralSpec) -> dict[str, float]:
    """Minimise the CRPS of the log of the TFR, simulated with the same draws throughout."""
    logs, origins = np.log(pool.history.totals), pool.origins(every=2)
    observed, rng = outcomes(logs, origins), np.random.default_rng(0)
    shapes = [(), (len(STATES),), (), *[(max(HORIZONS),)] * 4]
    each = len(origins[0]), TRAJECTORIES
    draws = Draws(*(rng.standard_normal((*shape, *each), np.float32) for shape in shapes))
    ranks = (2 * np.arange(TRAJECTORIES) + 1 - TRAJECTORIES) / (TRAJECTORIES * (TRAJECTORIES - 1))
    usual = spec.transition
    assert usual is not None

    def loss(constants: dict[str, float]) -> float:
        begins, ends = (usual.begins[0], constants["begins"]), (constants["ends"], usual.ends[1])
        transition = usual.model_copy(update=constants | {"begins": begins, "ends": ends})
        model = TransitionSpace(spec.model_copy(update=constants | {"transition": transition}))
        filtered = model.filter(FIRST_YEAR, logs, pool.history.relative_variances)
        paths = np.sort(model.paths(filtered.at(origins), draws)[np.array(list(HORIZONS)) - 1])
        crps, weights = over_horizons(np.abs(paths - observed[..., None]).mean(-1) - paths @ ranks)
        return float(weights @ np.log(crps))

    free = {
        "swing_momentum": (0.5, 0.99),
        "swing_sd": (0.002, 0.03),
        "noise_sd": (0.001, 0.02),
        "adaptation": (0, 1),
        "pace": (0.01, 0.05),
        "begins": (4, 8),
        "ends": (1.3, 4),
        "own_pace_sd": (0.1, 1.5),
        "roughness": (0.004, 0.04),
    }
    of_pairs = {"begins": usual.begins[1], "ends": usual.ends[0]}
    return search(loss, vars(spec) | vars(usual) | of_pairs, free)


def learn_timing(pool: Pool, spec: TimingSpec) -> dict[str, float]:
    """Maximise the likelihood of the mean age's forecasts, given the TFR that came."""
    history, origins = pool.history, pool.origins(every=2)
    places, at = np.arange(len(history.totals)), np.array(list(HORIZONS)) - 1
    series = ((own, np.isfinite(own)) for own in history.totals.T)
    totals = np.stack([np.interp(places, places[has], own[has]) for own, has in series], axis=1)
    nodes, node_weights = np.polynomial.hermite_e.hermegauss(7)  # over a trajectory's volatility

    def loss(constants: dict[str, float]) -> float:
        between = spec.held_between[0], constants["high"]
        tried = spec.model_copy(update=constants | {"held_between": between})
        timing, model = history.mean_ages + held_back(totals, tried), StateSpace(tried)
        filtered = model.filter(FIRST_YEAR, timing, history.mean_age_variances)
        mean, covariance = model.forecast(filtered.at(origins), max(HORIZONS))
        errors = (outcomes(timing, origins) - mean[:, at].T)[..., None]
        sd = np.sqrt(covariance[:, at, at].T)[..., None] * np.exp(tried.volatility_spread * nodes)
        density, weights = over_horizons(
            logsumexp(np.log(node_weights / sd) - (errors / sd) ** 2 / 2, axis=-1)
        )
        return -float(weights @ density)

    free = {
        "slow_persistence": (0.94, 0.995),
        "slow_sd": (0.005, 0.15),
        "swing_persistence": (0.5, 0.99),
        "swing_momentum": (0.5, 0.99),
        "swing_sd": (0.005, 0.08),
        "held_back": (2, 12),
        "high": (1.8, 5),
    }
    return search(loss, vars(spec) | {"high": spec.held_between[1]}, free)


def learn_standard(pool: Pool, spec: StandardSpec) -> dict[str, Any]:
    """A multinomial regression of the shares by age, in which both kinds of source weigh alike."""
    totals, knots = pool.history.totals, through_knots(AGES)
    is_known, shares = np.isfinite(totals), pool.rates / totals[..., None]
    mean_ages = pool.history.mean_ages
    terms = np.stack([np.ones_like(totals), mean_ages - MEAN_AGE, np.log(totals / TOTAL)], axis=-1)
    is_register = np.broadcast_to(pool.is_register, totals.shape)[is_known]
    weights = 1 / np.bincount(is_register)[is_register.astype(int)]
    known_terms, known_shares = terms[is_known], shares[is_known]
    curves = np.zeros((3, len(KNOTS)))
    for _ in range(25):  # Newton's method
        fitted = softmax(known_terms @ curves @ knots.T, axis=1)
        means = fitted @ knots
        spread = (fitted[:, None] * knots.T) @ knots - means[..., None] * means[:, None]
        pairs = weights[:, None, None] * known_terms[..., None] * known_terms[:, None]
        information = np.tensordot(pairs, spread, (0, 0)).swapaxes(1, 2).reshape(curves.size, -1)
        slope = (weights * known_terms.T) @ (known_shares - fitted) @ knots
        curves += np.linalg.lstsq(information, slope.ravel(), rcond=1e-12)[0].reshape(curves.shape)
    curves -= curves[:, [KNOTS.index(27)]]  # only differences between ages matter
    learnt = dict(zip(("shape", "per_year", "per_log_total"), curves.tolist(), strict=True))

    # Departures are measured on registers alone: the UN's single ages are split from groups.
    standard = Pattern.standard(AGES, spec.model_copy(update=learnt))
    usual = np.moveaxis(standard.shares(mean_ages, totals), 0, -1)
    departures = np.log((shares + 1e-5) / (usual + 1e-5))[:, pool.is_register]
    sizes = np.sqrt(np.nanmean(departures**2, axis=(0, 1)))
    weighed = departures * np.sqrt(usual[:, pool.is_register])
    return learnt | {
        "own_sd": np.interp(KNOTS, AGES, sizes).tolist(),
        "own_persistence": persistence(weighed, weighed),
    }


def persistence(earlier: Floats, later: Floats, lag: int = 15) -> float:
    """What is left after a year, by regression across `lag` years."""
    products = earlier[:-lag] * later[lag:]
    slope = np.nansum(products) / np.sum(earlier[:-lag][np.isfinite(products)] ** 2)
    return float(slope ** (1 / lag))


def learn_sex_ratio(world: Path, last_year: int) -> dict[str, float]:
    """Areas are unusual beyond three robust standard deviations."""
    sql = f"""
        select geo, year, sum(births) filter (sex = 'male') / sum(births) as share
        from births_by_sex where year <= {last_year} group by all having sum(births) >= 20000
    """
    wide = read(world, sql).pivot("geo", index="year").sort("year").drop("year").to_numpy()
    excess = wide - NORMAL_SHARE_OF_BOYS
    usual_sd = 1.4826 * np.nanmedian(np.abs(excess))
    is_unusual = np.abs(excess) > 3 * usual_sd
    return {
        "usual_sd": usual_sd,
        "unusual_sd": np.sqrt(np.mean(excess[is_unusual] ** 2)),
        "unusual_chance": is_unusual.sum() / np.isfinite(excess).sum(),
        "persistence": persistence(np.where(is_unusual, excess, np.nan), excess),
    }


def as_toml(value: float | Sequence[float]) -> str:
    return f"[{', '.join(map(as_toml, value))}]" if isinstance(value, Sequence) else f"{value:.3g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("world", type=Path)
    parser.add_argument("rich", type=Path)
    parser.add_argument("--only", default="", help="the tables whose name holds this")
    parser.add_argument(
        "--last-year", type=int, default=LAST_YEAR, help="the last that is learnt from"
    )
    arguments = parser.parse_args()
    spec: Any = load_spec("default").fertility
    pool = read_pool(arguments.world, arguments.rich, arguments.last_year)
    print(f"# {np.sum(~pool.is_register)} countries, and {pool.is_register.sum()} registers")
    lessons: dict[str, Callable[[], Mapping[str, Any]]] = {
        "fertility.index.structural": lambda: learn_total(pool, spec.index.structural),
        "fertility.timing": lambda: learn_timing(pool, spec.timing),
        "fertility.standard": lambda: learn_standard(pool, spec.standard),
        "sex_ratio.observed": lambda: learn_sex_ratio(arguments.world, arguments.last_year),
    }
    with threadpool_limits(1):
        for name, learn in lessons.items():
            if arguments.only in name:
                lines = (f"{key} = {as_toml(value)}" for key, value in learn().items())
                print(f"[{name}]", *lines, sep="\n", flush=True)


if __name__ == "__main__":
    main()
