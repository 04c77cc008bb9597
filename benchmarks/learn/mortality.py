"""Learn the constants of `default`'s mortality, and print them as TOML.

    cohortcast refresh DATA/germany/hmd DATA/countries --db hmd.duckdb
    cohortcast refresh DATA/world/countries --db world.duckdb
    python -m benchmarks.learn.mortality hmd.duckdb world.duckdb

Countries that are set aside are not read. Constants that are not printed keep the spec's value.
docs/methods/default/mortality.md explains each step.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np
import polars as pl
from benchmarks.set_aside import is_set_aside
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import minimize
from scipy.special import logsumexp
from threadpoolctl import threadpool_limits

from cohortcast.sim.age_models.rotating.detection import LONGEST, Bands, crisis_years
from cohortcast.sim.age_models.rotating.likelihood import Counts, Mask, fit_course
from cohortcast.sim.age_models.rotating.options import StandardSpec
from cohortcast.sim.age_models.rotating.standard import Standard
from cohortcast.sim.core.arrays import AGES, Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.indices.gains import YEAR_OF_BEST, Gains
from cohortcast.sim.indices.state_space import StateSpace
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.index import GainsSpec, StructuralSpec
from cohortcast.warehouse.file import reading

FIRST_YEAR = 1900  # of all but the changes in the pace of decline
FIRST_DRIFT_YEAR = 1950  # antibiotics made the decades before a poor guide to high mortality today
LARGE = 1e6  # people; smaller countries teach neither age patterns nor who is best
TABLE_AGES = (0, 1, 2, 5, 10, 14, 18, 22, 30, 40, 50, 60, 70, 80, 90, 100, 110)
TABLE_EXPECTANCIES = (38, 50, 60, 68, 74, 79, 83)
EXPECTANCY_AT_ZERO = 80  # where k is 0
HMD_WEIGHT = 4  # of a year in the tables, as the UN's age patterns are partly modelled
HORIZONS = np.array([1, 3, 5, 10, 20, 30])
SHORTEST_UN_HORIZON = 5  # its estimates are smoother from year to year than the truth
ERA = 50  # years

# Each free constant has a start, the size of a step that matters, and bounds.
Free = dict[str, tuple[float, float, float, float]]
VOLATILITY: Free = {
    "slow_sd": (0.005, 0.005, 0, 0.1),
    "swing_persistence": (0.98, 0.02, 0, 0.999),
    "swing_momentum": (0.8, 0.08, 0, 0.98),
    "swing_sd": (0.004, 0.0015, 1e-4, 0.05),
    "noise_sd": (0.007, 0.005, 0.003, 0.1),
    "adaptation": (0.2, 0.5, 0, 1),
    "volatility_spread": (0.4, 0.4, 0.1, 1),
}
SPREADS: Free = dict.fromkeys(["lag_volatility", "level_volatility"], (0.6, 1, 0, 10))
DRIFTS: Free = {
    "drift": (-0.019, 0.004, -0.1, 0),
    "catch_up": (0.005, 0.015, 0, 0.05),
    **dict.fromkeys(["low_drift", "middle_drift", "high_drift"], (0, 0.015, -0.02, 0.02)),
}


@dataclass(frozen=True)
class Area:
    counts: Counts  # as many as would have the chance variation that they show
    rates: Floats
    is_crisis: Mask
    is_large: bool
    is_counted: bool  # from the HMD, and not the UN's estimate


@dataclass(frozen=True)
class History:
    """An area's indices. Each array is [year], from FIRST_YEAR or earlier."""

    area: Area
    k: Floats  # NaN in a crisis
    gap: Floats
    k_variances: Floats
    gap_variances: Floats
    excess: Floats  # of the death rates over those of peace


def area_of(rates: Surface, counts: Counts, is_counted: bool, known: Sequence[int]) -> Area:
    share = Bands.of(counts).share_of_chance()
    scaled = replace(counts, deaths=counts.deaths / share, exposures=counts.exposures / share)
    is_large = counts.exposures[..., -1].sum() > LARGE
    return Area(scaled, rates.values, crisis_years(scaled, known), is_large, is_counted)


def read_areas(db: Path, last_year: int, known: Sequence[int], is_counted: bool) -> Iterator[Area]:
    with reading(db, allow_older=True) as connection:
        rows = connection.sql(
            "select geo, year, sex, age, asmr, deaths, exposure from mortality_rates "
            "where year <= ? and asmr is not null and (source = 'hmd') = ?",
            params=[last_year, is_counted],
        )
        frames = pl.DataFrame(rows.to_arrow_table()).partition_by("geo", as_dict=True)
    for (geo,), frame in sorted(frames.items()):
        # The HMD has Germany's two parts as well as their sum.
        if not is_set_aside(geo) and not (is_counted and geo == "DEU"):
            rates, deaths, exposures = (
                Surface.from_frame(frame, name) for name in ("asmr", "deaths", "exposure")
            )
            counts = Counts(AGES, rates.years, np.nan_to_num(deaths.values), exposures.values)
            yield area_of(rates, counts, is_counted, known)


def hats(values: Floats, knots: Sequence[int]) -> Floats:
    """The weights [value, knot] of linear interpolation, which goes on past the last knot."""
    weights = np.stack([np.interp(values, knots, row) for row in np.eye(len(knots))], axis=-1)
    beyond = np.maximum(values - knots[-1], 0) / (knots[-1] - knots[-2])
    weights[:, -2:] += np.outer(beyond, [-1, 1])
    return weights


def learn_standard(areas: Sequence[Area]) -> StandardSpec:
    """Regress log rates on life expectancy, almost wholly on the changes within each area."""
    by_age = hats(AGES, TABLE_AGES)
    designs, outcomes = [], []
    for area in (area for area in areas if area.is_large):
        rates = np.where(area.rates > 0, area.rates, 0.5 / (area.counts.exposures + 1))
        e0 = LifeTable.from_rates(rates).expectancy[0].mean(axis=0)
        kept = ~area.is_crisis & (area.counts.years >= FIRST_YEAR)
        kept &= e0 > TABLE_EXPECTANCIES[0] - 4
        if kept.any():
            logs = np.einsum("ka,asy->ysk", np.linalg.pinv(by_age), np.log(rates[..., kept]))
            weight = np.sqrt(HMD_WEIGHT if area.is_counted else 1)
            design, outcome = hats(e0[kept], TABLE_EXPECTANCIES), logs.reshape(len(logs), -1)
            designs.append(weight * (design - 0.98 * design.mean(axis=0)))
            outcomes.append(weight * (outcome - 0.98 * outcome.mean(axis=0)))
    design = np.vstack(designs)
    is_reached = (design**2).sum(axis=0) > 10
    tables = np.linalg.lstsq(design[:, is_reached], np.vstack(outcomes))[0]
    tables = np.minimum.accumulate(tables.reshape(len(tables), 2, -1))[::-1]  # no age gets worse
    k = levels_of(np.exp(np.einsum("ak,lsk->asl", by_age, tables)))
    female, male = tables.round(2).swapaxes(0, 1).tolist()
    return StandardSpec(k=k.round(2).tolist(), ages=TABLE_AGES, female=female, male=male)


def levels_of(rates: Floats) -> Floats:
    """k of tables [age, sex, table]. A step of k is the mean step in log rates, by life lost."""
    table = LifeTable.from_rates(rates)
    e0 = table.expectancy[0].mean(axis=0)
    life_lost = (table.survivors * table.lived * rates * table.expectancy).sum(axis=0).mean(axis=0)
    k = np.cumsum([0, *(-2 * np.diff(e0) / (life_lost[1:] + life_lost[:-1]))])
    slope = (k[1] - k[0]) / (e0[1] - e0[0])
    zero = np.interp(-EXPECTANCY_AT_ZERO, -e0, k) + slope * max(EXPECTANCY_AT_ZERO - e0[0], 0)
    return np.asarray(k - zero)


def history_of(area: Area, standard: Standard) -> History:
    alike, start = np.zeros(area.rates.shape[:2]), np.zeros(area.rates.shape[1:])
    peace = fit_course(area.counts, ~area.is_crisis, standard, alike, start)
    actual = fit_course(area.counts, np.ones_like(area.is_crisis), standard, alike, peace.smooth)
    k, gap = np.where(area.is_crisis, np.nan, peace.measured)
    excess = np.expm1(actual.measured[0] - peace.smooth[0]) * area.is_crisis
    return History(area, k, gap, *peace.variances, excess)


def by_year(histories: Sequence[History], name: str, first_year: int = FIRST_YEAR) -> Floats:
    """One of their arrays as [year, area], with NaN where an area has no data."""
    years = np.arange(first_year, max(one.area.counts.years[-1] for one in histories) + 1)
    table = np.full((len(years), len(histories)), np.nan)
    for at, one in enumerate(histories):
        own = one.area.counts.years
        table[own[own >= first_year] - first_year, at] = getattr(one, name)[own >= first_year]
    return table


def learn_crises(histories: Sequence[History], smallest: float) -> dict[str, Any]:
    """Match how often they begin, the upper tenth of their first years, and how they go on."""
    excess, normal = by_year(histories, "excess"), NormalDist().inv_cdf
    is_calm = excess[:-1] <= smallest
    begins = is_calm & (excess[1:] > smallest)
    chance = begins.sum() / is_calm.sum()
    rarity = normal(1 - chance / 10) - normal(1 - chance)
    some_left, all_left = [], []
    for lag in range(1, LONGEST - 1):
        spells = sliding_window_view(excess, lag + 1, axis=0)
        spells = spells[(spells[..., 0] > smallest) & np.isfinite(spells).all(axis=-1)]
        goes_on = (spells > 0).all(axis=1)
        some_left.append(goes_on.mean())
        all_left.append(np.mean(goes_on & (spells[:, -1] >= spells[:, 0])))
    lags = np.sum(np.cumprod((np.array(some_left) > all_left) & (np.array(all_left) > 0)))
    return {
        "chance": chance,
        "tail": np.log(np.quantile(excess[1:][begins], 0.9) / smallest) / rarity,
        "some_left": some_left[:lags],
        "all_left": all_left[:lags],
    }


def learn_best(histories: Sequence[History], drift: float) -> float:
    """The mean of the three lowest k of large countries, over the last thirty years."""
    k = by_year([one for one in histories if one.area.is_large and not one.area.is_counted], "k")
    best = np.sort(k, axis=1)[:, :3].mean(axis=1)
    moved = best - drift * (FIRST_YEAR + np.arange(len(k)) - YEAR_OF_BEST)
    return float(np.nanmean(moved[-30:]))


def learn_drift_change(histories: Sequence[History]) -> float:
    """From how the HMD's mean pace differs between one era and the next, since 1850.

    Under a random walk with annual steps of sd s, that difference has the variance 2/3 ERA s^2.
    """
    k = by_year([one for one in histories if one.area.is_counted], "k", first_year=1850)
    paces = np.ma.masked_invalid(k[ERA:] - k[:-ERA]).mean(axis=1).filled(np.nan) / ERA
    return float(np.sqrt(np.nanmean((paces[ERA:] - paces[:-ERA]) ** 2) / (2 / 3 * ERA)))


def with_constants(spec: StructuralSpec, constants: dict[str, float]) -> StructuralSpec:
    own = {key: value for key, value in constants.items() if key in StructuralSpec.model_fields}
    gains: dict[str, Any] = {
        key: constants[key] for key in constants.keys() & GainsSpec.model_fields
    }
    if "low_drift" in constants:
        low, middle, high = (constants[f"{level}_drift"] for level in ("low", "middle", "high"))
        gains["level_drifts"] = low, 0.0, middle, high
    return spec.model_copy(
        update=own | {"gains": spec.gains and spec.gains.model_copy(update=gains)}
    )


def log_densities(
    spec: StructuralSpec, values: Floats, variances: Floats, first_origin: int
) -> tuple[Floats, Floats]:
    """Of outcomes [origin, horizon] forecast from every fourth year, and each origin's area."""
    model = (Gains if spec.gains else StateSpace)(spec)
    is_known = np.isfinite(values)
    is_origin = is_known & (is_known.cumsum(axis=0) >= 10)
    is_origin &= (np.add.outer(*map(np.arange, values.shape)) % 4) == 0
    is_origin[: first_origin - FIRST_YEAR] = False
    years, areas = np.nonzero(is_origin)
    filtered = model.filter(FIRST_YEAR, values, np.where(is_known, variances, 0))
    mean, covariance = model.forecast(filtered.at((years, areas)), HORIZONS[-1])
    padded = np.pad(
        [values, variances], [(0, 0), (0, HORIZONS[-1]), (0, 0)], constant_values=np.nan
    )
    outcomes, chance = padded[:, years[:, None] + HORIZONS, areas[:, None]]
    at = HORIZONS - 1
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)  # over a trajectory's volatility
    spread = covariance[:, at, at, None] * np.exp(2 * spec.volatility_spread * nodes)
    spread += np.nan_to_num(chance, posinf=0)[..., None]
    errors = (outcomes - mean[:, at])[..., None]
    return logsumexp(np.log(weights) - (errors**2 / spread + np.log(spread)) / 2, axis=-1), areas


def learn_index(
    histories: Sequence[History],
    name: str,
    spec: StructuralSpec,
    free: Free,
    first_origin: int = FIRST_YEAR,
) -> StructuralSpec:
    """Maximise the likelihood of forecasts. Each horizon counts the same, as does each source."""
    values = by_year(histories, name)
    variances = by_year(histories, f"{name}_variances")
    is_counted = np.array([one.area.is_counted for one in histories])
    start, unit, lower, upper = np.array(list(free.values())).T

    def changed(point: Floats) -> StructuralSpec:
        return with_constants(spec, dict(zip(free, (point * unit).tolist(), strict=True)))

    def loss(point: Floats) -> float:
        densities, areas = log_densities(changed(point), values, variances, first_origin)
        counted = densities[is_counted[areas]]
        estimated = densities[~is_counted[areas]][:, HORIZONS >= SHORTEST_UN_HORIZON]
        return -sum(np.ma.masked_invalid(one).mean(axis=0).mean() for one in (counted, estimated))

    bounds = np.stack([lower, upper], axis=1) / unit[:, None]
    result = minimize(loss, start / unit, method="L-BFGS-B", bounds=bounds, tol=3e-6)
    if not result.success:
        raise SystemExit(f"No convergence: {result.message}")
    return changed(result.x)


def learn_k(histories: Sequence[History], spec: StructuralSpec) -> StructuralSpec:
    """First the drift, then the volatility about it. Neither starts from the spec's values."""
    starts = {key: start for key, (start, *_) in (DRIFTS | VOLATILITY | SPREADS).items()}
    starts["best"] = learn_best(histories, starts["drift"])
    starts["drift_change_sd"] = learn_drift_change(histories)
    # Setbacks are larger than leaps, so a drift learnt under heavy tails would be too hopeful.
    starts["volatility_spread"] = 0
    spec = learn_index(histories, "k", with_constants(spec, starts), DRIFTS, FIRST_DRIFT_YEAR)
    return learn_index(histories, "k", spec, VOLATILITY | SPREADS)


def show(table: str, constants: dict[str, Any]) -> None:
    def rounded(value: Any) -> Any:
        if np.ndim(value):
            return [rounded(one) for one in value]
        return value if isinstance(value, int) else float(f"{value:.3g}")

    lines = (f"{key} = {json.dumps(rounded(value))}" for key, value in constants.items())
    print(f"\n[mortality.{table}]", *lines, sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("hmd", type=Path)
    parser.add_argument("world", type=Path)
    parser.add_argument("--last-year", type=int, default=2023, help="learn from no later year")
    arguments = parser.parse_args()
    spec = load_spec("default").mortality
    areas = [
        *read_areas(arguments.hmd, arguments.last_year, spec.crises.years, is_counted=True),
        *read_areas(arguments.world, arguments.last_year, spec.crises.years, is_counted=False),
    ]
    tables = learn_standard(areas)
    show("standard", tables.model_dump())
    histories = [history_of(area, Standard.of(tables, spec.taper_ages, AGES, 2)) for area in areas]
    show("crises", learn_crises(histories, spec.crises.smallest))
    k = learn_k(histories, spec.index.structural)
    show("index.structural", k.model_dump(include={"drift", *VOLATILITY}))
    show("index.structural.gains", k.gains.model_dump())
    gap = learn_index(histories, "gap", spec.indices["gap"].structural, VOLATILITY)
    show("indices.gap.structural", gap.model_dump(include=set(VOLATILITY)))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
