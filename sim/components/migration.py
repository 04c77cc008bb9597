"""Migration: net migrants by age reached, sex and nationality.

Its link is the identity, so sums over cells are taken on the loadings and no trajectory ever
holds every nationality at every age.
"""

from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.age_models.registry import Task, fit_factors
from cohortcast.sim.components.migration_flows import observed_flows
from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES, Floats
from cohortcast.sim.core.factors import Factors, Paths, add_noise, combine
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.spec.components.migration import MigrationSpec

AGE_GROUP_STARTS = (0, 18, 25, 30, 50, 65)
# Flows per head are modelled as counts in a population of this size.
REFERENCE_POPULATION = 1e6
YOUNG_ADULTS = slice(15, 45)


@dataclass(frozen=True)
class MigrationPaths:
    migrants: Floats  # [age, sex, year, trajectory]
    regressors: Floats  # what gave them
    per_head: bool  # whether `migrants` are per REFERENCE_POPULATION
    profile: Floats  # [age, sex, nationality], summing to 1
    assumed: Floats | None = None  # [year], persons who come on top, spread by `profile`
    young_share: float | None = None  # at the jump-off, if losses follow the young adults
    totals: Floats | None = None  # [year]; see `with_totals`
    cells: Floats | None = None  # [age, sex, year]; see `with_cells`

    @property
    def horizon(self) -> int:
        return int(self.migrants.shape[2])

    def in_year(self, year: int, population: Floats) -> Floats:
        """Net migrants [age, sex, trajectory], given the population on 1 January."""
        migrants = self.migrants[:, :, year]
        if self.per_head:
            migrants = migrants * self.heads(population, migrants)
        if self.assumed is not None:
            migrants = migrants + self._spread(self.assumed[year])
        if self.totals is not None and not np.isnan(self.totals[year]):
            lacking = self.totals[year] - migrants.sum(axis=(0, 1), dtype=float)
            migrants = migrants + self._spread(lacking)
        if self.cells is not None:
            given = self.cells[:, :, year, None].astype(np.float32)
            migrants = np.where(np.isnan(given), migrants, given)
        return migrants

    def heads(self, population: Floats, migrants: Floats) -> Floats:
        """What turns `migrants` per head into persons. Both are [age, sex, ...]."""
        heads: Floats = population.sum(axis=(0, 1))
        if self.young_share:
            # Emigrants are young. As a share of everyone, they would empty an ageing area.
            young = population[YOUNG_ADULTS].sum(axis=(0, 1)) / self.young_share
            heads = np.where(migrants.sum(axis=(0, 1)) < 0, np.minimum(young, heads), heads)
        return heads / REFERENCE_POPULATION

    def fixed_at(self, totals: Floats) -> "MigrationPaths":
        nobody, nothing = np.zeros_like(self.migrants), np.zeros_like(self.regressors)
        return replace(self, migrants=nobody, regressors=nothing, assumed=totals)

    def with_totals(self, totals: Floats) -> "MigrationPaths":
        """Exactly these net migrants [year] in every trajectory, with the model's pattern kept.

        NaN leaves a year as it was.
        """
        return replace(self, totals=_overlaid(self.totals, totals))

    def with_cells(self, migrants: Floats) -> "MigrationPaths":
        """Exactly these net migrants [age reached, sex, year], whatever the year's total was.

        NaN leaves a cell as it was.
        """
        return replace(self, cells=_overlaid(self.cells, migrants))

    def shifted(self, persons: Floats | None) -> "MigrationPaths":
        """With so many more net migrants [year] in every trajectory, where no total is given."""
        return replace(self, assumed=persons)

    def averaged(self) -> "MigrationPaths":
        """Every trajectory follows the mean of the block."""
        return replace(self, migrants=self.migrants.mean(axis=-1, keepdims=True))

    def _spread(self, persons: Floats) -> Floats:
        return (persons * self.profile.sum(axis=2, keepdims=True)).astype(np.float32)


def _overlaid(earlier: Floats | None, later: Floats) -> Floats:
    return later if earlier is None else np.where(np.isnan(later), earlier, later)


@dataclass(frozen=True)
class Migration:
    factors: Factors | None  # None without migration
    per_head: bool
    nationalities: tuple[str, ...]
    coefficients: Floats  # [age, sex, nationality, 1 + index], of net migrants
    noise: Floats | None  # [age, sex or 1]
    profile: Floats  # [age, sex, nationality]: who the gains of recent years were
    young_share: float | None = None

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> MigrationPaths:
        if self.factors is None:
            regressors = np.ones((1, horizon, BLOCK), np.float32)
        else:
            regressors = self.factors.regressors(paths, slice(0, horizon))
        migrants = combine(self.coefficients.sum(axis=2), regressors)
        if self.noise is not None:
            add_noise(migrants, self.noise, streams, "migration")
        return MigrationPaths(
            migrants, regressors, self.per_head, self.profile, young_share=self.young_share
        )

    def by_age_group(self, paths: MigrationPaths, population: Floats) -> Floats:
        """Net migrants [age group, sex, nationality, year, trajectory].

        `population` is [age, sex, year, trajectory] on 1 January.
        """
        if len(self.nationalities) == 1:  # only then can there be noise, which no loading holds
            grouped = np.add.reduceat(paths.migrants, AGE_GROUP_STARTS)[:, :, None]
        else:
            coefficients = np.add.reduceat(self.coefficients, AGE_GROUP_STARTS)
            grouped = combine(coefficients, paths.regressors)
        if self.per_head:
            grouped *= paths.heads(population, paths.migrants)
        if paths.assumed is not None:
            profile = np.add.reduceat(self.profile, AGE_GROUP_STARTS)
            grouped += np.multiply.outer(profile, paths.assumed)[..., None]
        if paths.totals is not None or paths.cells is not None:
            given = [paths.in_year(at, population[:, :, at]) for at in range(paths.horizon)]
            wanted = np.stack([np.add.reduceat(one, AGE_GROUP_STARTS) for one in given], axis=2)
            grouped += (wanted - grouped.sum(axis=2))[:, :, None] * self._nationality_shares()
        return grouped

    def _nationality_shares(self) -> Floats:
        """[age group, sex, nationality, 1, 1]; equal where a group has no part in the profile."""
        profile = np.add.reduceat(self.profile, AGE_GROUP_STARTS) + 1e-12
        shares: Floats = profile / profile.sum(axis=2, keepdims=True)
        return shares[..., None, None]


def fit_migration(spec: MigrationSpec, past: Observations, start: Floats) -> Migration:
    if spec.data == "none":
        nobody = np.zeros((len(AGES), len(SEXES), 1))
        return Migration(None, False, ("all",), nobody[..., None], None, nobody)
    surface = observed_flows(spec, past)
    if spec.per_head:
        surface = _per_head(surface, spec.area or past.geo, past)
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
    gains = net(surface.values[..., -10:].mean(axis=-1))
    # Where more leave than come, the profile is that of the losses.
    profile = np.maximum(gains if gains.sum() > 0 else -gains, 0)
    profile /= profile.sum() or 1
    young_share = float(start[YOUNG_ADULTS].sum() / start.sum()) if spec.young_emigrants else None
    return Migration(
        factors,
        spec.per_head,
        nationalities,
        net(factors.coefficients),
        noise,
        profile,
        young_share,
    )


def _contributions(surface: Surface, nationalities: tuple[str, ...]) -> Floats:
    """What a person of each group adds to net migration: [group, sex, nationality]."""
    weights = np.zeros((len(surface.groups), len(SEXES), len(nationalities)))
    for at, group in enumerate(surface.groups):
        by_sex = 0.5 if group.sex == "all" else np.equal(SEXES, group.sex)
        sign = -1.0 if group.flow == "emigrants" else 1.0
        weights[at, :, nationalities.index(group.nationality)] = sign * by_sex
    return weights


def _per_head(surface: Surface, area: str, past: Observations) -> Surface:
    totals = past.read("total_population", area)
    if lacking := set(surface.years.tolist()) - set(totals["year"]):
        past.note("migration", f"The population is interpolated for {len(lacking)} years of flows.")
    population = np.interp(surface.years, totals["year"].to_numpy(), totals["persons"].to_numpy())
    return surface.with_values(surface.values * REFERENCE_POPULATION / population)
