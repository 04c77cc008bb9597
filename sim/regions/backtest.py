"""One forecast of regions from a past year, beside the baseline's and what came to pass."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.grid import grid, summary
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.regions.cells import AGE, SEX, bands
from cohortcast.sim.regions.country import Country
from cohortcast.sim.regions.evidence import Rows, gather
from cohortcast.sim.regions.forecast import Batch, Regions, fit_division
from cohortcast.sim.regions.hamilton_perry import STEP, hamilton_perry
from cohortcast.sim.regions.history import Evidence, interpolated
from cohortcast.sim.regions.model import fit_regions
from cohortcast.sim.regions.settings import Settings
from cohortcast.sim.regions.split import split
from cohortcast.sim.regions.tables import Table
from cohortcast.warehouse.errors import UserError

OPEN_AGES = 50, 90  # the lowest and highest at which the baseline's last group may start
KEPT = ("median", "lower_80", "upper_80", "lower_95", "upper_95")


def cases(
    known: Rows,
    later: Rows,
    population: pl.DataFrame,
    simulation: Simulation,
    trajectories: int,
    executor: Executor,
) -> Iterator[pl.DataFrame]:
    """Every fifth year, with all data that were `known` at the jump-off, and with stocks alone.

    `later` and the country's `population` go on past the jump-off, and serve to score.
    """
    jump_off = simulation.model.jump_off
    then = population.filter(pl.col("year") <= jump_off)
    regions, evidence = fit_division(known, then, simulation, Settings())
    if evidence.years[-1] != jump_off or len(evidence.years) <= STEP:
        raise UserError(
            "The regions need a stock at the jump-off, and one five or more years before."
        )
    counted = set(later.totals.filter(pl.col("geo").is_in(evidence.geos))["year"])
    years = range(jump_off + STEP, jump_off + simulation.horizon + 1, STEP)
    if not (scored := [year for year in years if year in counted & {*population["year"]}]):
        raise UserError("No stock of the regions is loaded for any fifth year after the jump-off.")
    outcome = gather(later, population, evidence.geos, scored[-1], scored[-1] - jump_off)
    country = outcome.country[outcome.years.index(jump_off) :]
    at = [outcome.years.index(year) for year in scored]
    steps = [year - jump_off for year in scored]

    starts = _common_starts([one for one in outcome.stocks if one.year in (jump_off, *scored)])
    groups = bands(starts)
    observed = (interpolated(outcome) * outcome.country[:, None])[at] @ groups.T
    observed[~outcome.is_counted[at]] = np.nan
    baseline = _baseline(evidence, country, starts)[[step // STEP - 1 for step in steps]]
    sizes = regions.model.shares @ evidence.country[-1]
    fits = {"stocks": regions}
    if evidence.births or evidence.deaths or evidence.moves:
        stocks = replace(evidence, births=(), deaths=(), moves=())
        alone = fit_regions(stocks, regions.rates, regions.model.settings)
        fits = {"all": regions, "stocks": replace(regions, model=alone)}
    simulation = replace(simulation, horizon=steps[-1])
    for data, fit in fits.items():
        given = split(fit.model, Country.observed(country, fit.rates, 1), groups).by_age
        task = partial(_sample, fit, groups, steps)
        sample = np.concatenate([*executor.map(task, fit.batches(simulation, trajectories))], -1)
        columns = {
            "observed": _with_total(observed),
            "given_country": _with_total(given[steps, 0].sum(axis=2)),
            "hamilton_perry": _with_total(baseline),
            **{name: own for name, own in summary(sample, overwrite=True).items() if name in KEPT},
        }
        columns["size"] = np.broadcast_to(sizes[:, None], columns["observed"].shape)
        yield _frame(scored, evidence.geos, starts, columns).with_columns(data=pl.lit(data))


def _common_starts(tables: Sequence[Table]) -> list[int]:
    """The multiples of five that no published group straddles."""
    groups = np.concatenate([table.groups for table in tables if table.has_ages] or [bands([0])])
    return [
        age
        for age in range(0, OPEN_AGES[1] + 1, STEP)
        if not (groups[:, age > AGE].any(axis=1) & groups[:, age <= AGE].any(axis=1)).any()
    ]


def _baseline(evidence: Evidence, country: Floats, starts: list[int]) -> Floats:
    """[step, region, group]. Wide groups are first split smoothly into those of five years."""
    fives = bands(range(0, max(starts[-1], OPEN_AGES[0]) + 1, STEP))
    by_sex = np.stack([fives * (sex == SEX) for sex in range(len(SEXES))])
    persons = interpolated(evidence) * evidence.country[:, None]
    earlier, latest, later = (
        np.einsum("...c,sgc->...sg", own, by_sex)
        for own in (persons[-1 - STEP], persons[-1], country[STEP::STEP])
    )
    forecast = hamilton_perry(earlier, latest, later).sum(axis=2)
    return np.add.reduceat(forecast, [age // STEP for age in starts], axis=-1)


def _sample(regions: Regions, groups: Floats, steps: list[int], batch: Batch) -> Floats:
    """[year, region, group, trajectory]"""
    return np.moveaxis(_with_total(regions.split(batch, groups).by_age[steps].sum(axis=3)), 1, -1)


def _with_total(persons: Floats) -> Floats:
    return np.concatenate([persons, persons.sum(axis=-1, keepdims=True)], axis=-1)


def _frame(
    years: list[int], geos: Sequence[str], starts: list[int], columns: dict[str, Floats]
) -> pl.DataFrame:
    axes = {"year": np.array(years), "geo": geos, "group": range(len(starts) + 1)}
    ages = {
        "age_from": pl.Series([*starts, None]),
        "age_to": pl.Series([*(age - 1 for age in starts[1:]), None, None], dtype=pl.Int64),
    }
    rows = grid(axes, columns)  # type: ignore[arg-type]
    rows = rows.with_columns(own.gather(rows["group"]).alias(name) for name, own in ages.items())
    return rows.drop("group").filter(pl.col("observed").is_not_nan())
