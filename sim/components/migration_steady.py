"""Fitting the age model `steady` to whatever an area knows: ages, totals, or nothing."""

from dataclasses import replace

import numpy as np
import polars as pl

from cohortcast.sim.age_models.registry import Task
from cohortcast.sim.age_models.steady_migration import SteadyFactors, SteadyMigration, older_shares
from cohortcast.sim.components.migration_flows import observed_flows, per_million, populations
from cohortcast.sim.components.migration_paths import young_share
from cohortcast.sim.components.migration_turnover import Turnover, cohorts_of
from cohortcast.sim.core.arrays import AGES, SEXES, Floats
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Group, Surface, note_shorter_window, year_ranges
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION, MigrationSpec
from cohortcast.warehouse.notation import setting

# How far a year's total per million may lie from the mean between two censuses.
BETWEEN_CENSUSES_SD = 2000
# However steady their past, older people's rate of moving swings by this share of everyone's.
OLDER_SHARE = 0.25
LARGEST_SWING = 0.01  # in the Gulf, more would multiply or wipe out the old


def fit_steady(
    spec: MigrationSpec, past: Observations, start: Floats, *, has_chance: bool
) -> Turnover:
    model = SteadyMigration(spec)
    flows = per_million(observed_flows(spec, past) or _no_flows(spec), spec, past)
    recent = flows.in_years(flows.years[-model.options.steady_years :])
    factors = model.fit(Task(recent, past, exposures=_cohorts(recent, spec, past)))
    total = _total(flows, factors.moves.sum() * has_chance, spec, past)
    total = replace(total, statistics={"population": float(start.sum())})
    own_pattern = Index("migration", "own_pattern", total.years, np.ones_like(total.values))

    cohorts = factors.cohorts
    if cohorts is None:  # no year has ages
        cohorts = _folded(cohorts_of(start)[..., None], flows)[..., 0]
        cohorts *= REFERENCE_POPULATION / start.sum()
        unknown = np.full((*cohorts.shape, 1), np.nan)
        factors = replace(factors, years=total.years[-1:], residuals=unknown)
    rates = total.values[-model.options.steady_years :] / (
        REFERENCE_POPULATION if spec.per_head else start.sum()
    )
    swing = np.hypot(factors.older_swing, OLDER_SHARE * np.median(np.abs(rates)))
    arrivals, departures = _tables(
        factors, cohorts, min(model.options.older_spread * swing, LARGEST_SWING)
    )
    return Turnover(
        factors=replace(factors, indices=(total, own_pattern)),
        per_head=spec.per_head,
        profile=arrivals[..., -1:],
        arrivals=arrivals,
        departures=departures,
        moves=_at_all_ages(factors.moves) if has_chance else None,
        limit=model.options.limit_for(float(start.sum())) if spec.per_head else None,
        young_share=young_share(start) if spec.young_emigrants else None,
    )


def _no_flows(spec: MigrationSpec) -> Surface:
    groups = (Group(),) if spec.unisex else tuple(map(Group, SEXES))
    ages = AGES[: spec.max_age + 1]
    return Surface(ages, groups, np.empty(0, int), np.empty((len(ages), len(groups), 0)))


def _cohorts(flows: Surface, spec: MigrationSpec, past: Observations) -> Surface:
    """Those whom `flows` met. A year without a stock takes the nearest one."""
    if not len(flows.years):
        return flows
    area, first = spec.area or past.geo, int(flows.years[0])
    known = past.read("total_population", area)["year"].to_numpy()
    since = int(known[np.abs(known - first).argmin()])
    stocks = Surface.from_frame(past.read("population", area, Window(first_year=since)), "persons")
    nearest = np.abs(np.subtract.outer(flows.years, stocks.years)).argmin(axis=1)
    return flows.with_values(_folded(cohorts_of(stocks.values[..., nearest]), flows))


def _folded(persons: Floats, like: Surface) -> Floats:
    """`persons` [age, sex, year] in the ages and groups of `like`."""
    folded: Floats = np.add.reduceat(persons.astype(float), like.ages)
    return folded.sum(axis=1, keepdims=True) if len(like.groups) == 1 else folded


def _total(flows: Surface, moves: float, spec: MigrationSpec, past: Observations) -> Index:
    """Net migrants, perhaps per million, in every year that has them, by age or only as a total."""
    area = spec.area or past.geo
    alone = past.read("migration_totals", area, spec).filter(~pl.col("year").is_in(flows.years))
    heads = populations(alone["year"].to_numpy(), spec, past)
    frame = pl.DataFrame(
        {
            "year": np.concatenate([flows.years, alone["year"]]).astype(int),
            "rate": [
                *flows.values.sum(axis=(0, 1)),
                *alone["net_migrants"].to_numpy() * REFERENCE_POPULATION / heads,
            ],
            "is_mean": [False] * len(flows.years) + (alone["source"] == "residual").to_list(),
        }
    )
    if frame.is_empty():
        past.note(
            "migration",
            f"Nothing is known of the migration of {area}, so it is that of any area of its size: "
            "as likely a loss as a gain, at standard ages. Load yearly totals of net migrants, or "
            f"forecast without migration: {setting('migration.data', 'none')}.",
        )
        unknown = np.array([np.inf])
        last_year = np.array([past.jump_off - 1])
        return Index("migration", "total", last_year, np.zeros(1), sampling_variances=unknown)
    years, rates, is_mean = (column.to_numpy() for column in within(frame.sort("year"), spec))
    note_shorter_window(past, "migration", years, spec)
    _note_totals(np.setdiff1d(years, flows.years).tolist(), len(flows.years), past)
    heads = populations(years, spec, past)
    variances = moves * REFERENCE_POPULATION**2 / heads + is_mean * BETWEEN_CENSUSES_SD**2
    unit = 1 if spec.per_head else heads / REFERENCE_POPULATION
    return Index("migration", "total", years, rates * unit, sampling_variances=variances * unit**2)


def _note_totals(years: list[int], years_with_ages: int, past: Observations) -> None:
    if years:
        ages = "those of other years" if years_with_ages else "standard ones"
        past.note(
            "migration",
            f"Only the total of net migrants is used for {year_ranges(years)}. The ages in the "
            f"forecast are {ages}.",
            routine=bool(years_with_ages),
        )


def _tables(factors: SteadyFactors, cohorts: Floats, older_swing: float) -> tuple[Floats, Floats]:
    """The arrivals and departures of `Turnover`, from the net patterns seen among `cohorts`."""
    loading, passing = np.moveaxis(factors.loadings, -1, 0)
    older = older_swing * older_shares(factors.ages)[:, None] * cohorts
    patterns = np.dstack([factors.level, passing, -older])
    arrivals = np.dstack([np.maximum(patterns, 0), loading])
    # The total's ages are smooth, so chance in the size of single cohorts must not enter them.
    around = np.stack([np.convolve(one, np.ones(5), "same") / 5 for one in cohorts.T], axis=1)
    rates = np.dstack([_share(-patterns, cohorts[..., None]), _share(loading, around)])
    oldest = rates[-1:].repeat(len(AGES) - len(rates), axis=0)
    departures = np.concatenate([rates, oldest]).repeat(len(SEXES) // rates.shape[1], axis=1)
    return _at_all_ages(arrivals), departures


def _share(leavers: Floats, cohorts: Floats) -> Floats:
    shares: Floats = np.maximum(leavers, 0) / np.where(cohorts > 0, cohorts, np.inf)
    return np.minimum(shares, 1)


def _at_all_ages(counts: Floats) -> Floats:
    """[age, sex, ...] from [age, group, ...]: nobody is older, and the sexes share a group."""
    sexes = len(SEXES) // counts.shape[1]
    older = np.zeros((len(AGES) - len(counts), *counts.shape[1:]))
    return np.asarray(np.concatenate([counts, older]).repeat(sexes, axis=1) / sexes)
