"""Migrants who are a sum of loadings times indices, whoever lives in the area.

The link is the identity, so sums over cells are taken on the loadings and no trajectory ever
holds every nationality at every age.
"""

from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.age_models.registry import Task, fit_factors
from cohortcast.sim.age_models.standard_migration import standard_schedule
from cohortcast.sim.components.migration_flows import observed_flows, per_million
from cohortcast.sim.components.migration_paths import (
    AGE_GROUP_STARTS,
    Migration,
    MigrationPaths,
    millions,
    young_share,
)
from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES, Floats
from cohortcast.sim.core.factors import Paths, add_noise, combine
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION, MigrationSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

PROFILE_YEARS = 10
# Fewer net moves a year than this, per head, are the errors of the population accounts.
LEAST_MOVES = 2e-4


@dataclass(frozen=True)
class LinearPaths(MigrationPaths):
    migrants: Floats  # [age, sex, year, trajectory]
    profile: Floats  # [age, sex, nationality], summing to 1: who given migrants are
    per_head: bool = False  # whether `migrants` are per REFERENCE_POPULATION
    young_share: float | None = None  # at the jump-off, if losses follow the young adults
    # With several nationalities: the coefficients and the regressors that gave `migrants`.
    origin: tuple[Floats, Floats] | None = None

    @property
    def horizon(self) -> int:
        return int(self.migrants.shape[2])

    def _drawn(self, year: int, population: Floats, total: float | None) -> Floats:
        migrants = self.migrants[:, :, year]
        if self.per_head:
            migrants = migrants * self._millions(population, migrants)
        if total is not None:
            return migrants + self._spread(total - migrants.sum(axis=(0, 1), dtype=float))
        return migrants if self.assumed is None else migrants + self._spread(self.assumed[year])

    def fixed_at(self, totals: Floats) -> "LinearPaths":
        origin = self.origin and (self.origin[0], np.zeros_like(self.origin[1]))
        return replace(self, migrants=np.zeros_like(self.migrants), origin=origin, assumed=totals)

    def averaged(self) -> "LinearPaths":
        return replace(self, migrants=self.migrants.mean(axis=-1, keepdims=True))

    def by_age_group(self, population: Floats) -> Floats:
        profile = np.add.reduceat(self.profile, AGE_GROUP_STARTS)
        if self.origin is None:  # only then can there be noise, which no loading holds
            grouped = np.add.reduceat(self.migrants, AGE_GROUP_STARTS)[:, :, None]
        else:
            grouped = combine(np.add.reduceat(self.origin[0], AGE_GROUP_STARTS), self.origin[1])
        if self.per_head:
            grouped *= self._millions(population, self.migrants)
        if self.assumed is not None:
            grouped += np.multiply.outer(profile, self.assumed)[..., None]
        if self.totals is not None or self.cells is not None:
            lacking = super().by_age_group(population) - grouped.sum(axis=2, keepdims=True)
            weights = profile + 1e-12  # equal, where an age group has no part in the profile
            grouped += lacking * (weights / weights.sum(axis=2, keepdims=True))[..., None, None]
        return grouped

    def _millions(self, population: Floats, migrants: Floats) -> Floats:
        return millions(population, migrants.sum(axis=(0, 1)), self.young_share)

    def _spread(self, persons: Floats) -> Floats:
        return np.asarray((persons * self.profile.sum(axis=2, keepdims=True)).astype(np.float32))


@dataclass(frozen=True, kw_only=True)
class LinearMigration(Migration):
    coefficients: Floats  # [age, sex, nationality, 1 + index], of net migrants
    noise: Floats | None = None  # [age, sex or 1]
    young_share: float | None = None

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> LinearPaths:
        if self.factors is None:
            regressors = np.ones((1, horizon, BLOCK), np.float32)
        else:
            regressors = self.factors.regressors(paths, slice(0, horizon))
        migrants = combine(self.coefficients.sum(axis=2), regressors)
        if self.noise is not None:
            add_noise(migrants, self.noise, streams, "migration")
        origin = (self.coefficients, regressors) if len(self.nationalities) > 1 else None
        return LinearPaths(migrants, self.profile, self.per_head, self.young_share, origin)


def no_migration() -> LinearMigration:
    return LinearMigration(
        factors=None,
        per_head=False,
        profile=standard_schedule(AGES, len(SEXES))[..., None],
        assumption_note="The model has no migration, so assumed migrants have standard ages.",
        coefficients=np.zeros((len(AGES), len(SEXES), 1, 1)),
    )


def fit_linear(spec: MigrationSpec, past: Observations, start: Floats) -> LinearMigration:
    surface = observed_flows(spec, past)
    if surface is None:
        raise UserError(
            f"{spec.area or past.geo} has no migration by age before {past.jump_off} in the "
            "model's window. Load population and deaths by age for consecutive years, or "
            "migration by age and sex. The model default needs neither; or forecast without "
            f"migration: {setting('migration.data', 'none')}."
        )
    if spec.per_head:
        surface = per_million(surface, spec, past)
    factors = fit_factors(spec, Task(surface, past))
    nationalities = tuple(sorted({group.nationality for group in surface.groups}))
    weights = _contributions(surface, nationalities)

    def net(values: Floats, weights: Floats = weights) -> Floats:
        summed = np.einsum("ag...,gsn->asn...", values, weights)
        return np.concatenate([summed, np.zeros((len(AGES) - len(summed), *summed.shape[1:]))])

    noise = None
    if factors.noise is not None:
        noise = np.sqrt(net(factors.noise**2, weights**2).sum(axis=2))
        if spec.unisex:  # one draw for both sexes
            noise = noise[:, :1]
    recent = surface.values[..., -PROFILE_YEARS:]
    heads = REFERENCE_POPULATION if spec.per_head else start.sum()
    is_noise = _is_noise(net(recent).sum(axis=2) / heads)
    profile, note = _assumed_ages(net(recent.mean(axis=-1)), is_noise, spec)
    return LinearMigration(
        factors=factors,
        per_head=spec.per_head,
        nationalities=nationalities,
        profile=profile,
        assumption_note=note,
        coefficients=net(factors.coefficients),
        noise=noise,
        young_share=young_share(start) if spec.young_emigrants else None,
    )


def _contributions(surface: Surface, nationalities: tuple[str, ...]) -> Floats:
    """What a person of each group adds to net migration: [group, sex, nationality]."""
    weights = np.zeros((len(surface.groups), len(SEXES), len(nationalities)))
    for at, group in enumerate(surface.groups):
        by_sex = 0.5 if group.sex == "all" else np.equal(SEXES, group.sex)
        sign = -1.0 if group.flow == "emigrants" else 1.0
        weights[at, :, nationalities.index(group.nationality)] = sign * by_sex
    return weights


def _is_noise(flows: Floats) -> bool:
    """Whether net `flows` [age, sex, year] per head are too few or too erratic to tell ages."""
    mean, years = flows.mean(axis=-1), flows.shape[-1]
    is_erratic = years > 1 and (mean**2).sum() < 2 * flows.var(axis=-1, ddof=1).sum() / years
    return bool(is_erratic or np.abs(mean).sum() < LEAST_MOVES)


def _assumed_ages(gains: Floats, is_noise: bool, spec: MigrationSpec) -> tuple[Floats, str | None]:
    """The profile, and what the user who assumes migrants must hear of it."""
    # Where more leave than come, the profile is that of the losses.
    profile = np.maximum(gains if gains.sum() > 0 else -gains, 0)
    if not profile.any() or (is_noise and spec.standard_if_noise):
        standard = standard_schedule(AGES, len(SEXES))[..., None] * np.ones_like(gains)
        note = "Past migration is only noise, so assumed migrants have standard ages."
        return standard / standard.sum(), note
    profile /= profile.sum()
    if is_noise:
        return profile, (
            "Assumed migrants take their ages from past migration, which is only noise. For "
            f"standard ages, add {setting('migration.standard_if_noise', 'true')}."
        )
    if abs(gains.sum()) < np.abs(gains).sum() / 3:  # for two who come, more than one leaves
        return profile, (
            "People came at some ages and left at others. Assumed migrants have only the ages "
            "of the larger flow, so a fixed total drops that exchange. The model default keeps it."
        )
    return profile, None
