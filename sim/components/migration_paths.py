"""A block's migrants: what the model drew, and what is observed or assumed in its place."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Paths
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION

AGE_GROUP_STARTS = (0, 18, 25, 30, 50, 65)
YOUNG_ADULTS = slice(15, 45)


@dataclass(frozen=True, kw_only=True)
class MigrationPaths(ABC):
    assumed: Floats | None = None  # [year], persons who come on top
    totals: Floats | None = None  # [year]; see `with_totals`
    cells: Floats | None = None  # [age, sex, year]; see `with_cells`

    @property
    @abstractmethod
    def horizon(self) -> int: ...

    @abstractmethod
    def _drawn(self, year: int, population: Floats, total: float | None) -> Floats:
        """As `in_year`, with `assumed` on top or else made to sum to `total`."""

    @abstractmethod
    def fixed_at(self, totals: Floats) -> "MigrationPaths":
        """A user's net migrants [year] for the whole run. None at all is a closed population."""

    @abstractmethod
    def averaged(self) -> "MigrationPaths":
        """Every trajectory follows the mean of the block."""

    def in_year(self, year: int, population: Floats) -> Floats:
        """Net migrants [age, sex, trajectory], given the population on 1 January."""
        total = np.nan if self.totals is None else float(self.totals[year])
        migrants = self._drawn(year, population, None if np.isnan(total) else total)
        if self.cells is not None:
            given = self.cells[:, :, year, None].astype(np.float32)
            migrants = np.where(np.isnan(given), migrants, given)
        return migrants

    def by_age_group(self, population: Floats) -> Floats:
        """Net migrants [age group, sex, nationality, year, trajectory].

        `population` is [age, sex, year, trajectory] on 1 January.
        """
        years = (self.in_year(at, population[:, :, at]) for at in range(self.horizon))
        ends = (*AGE_GROUP_STARTS[1:], None)
        groups = list(map(slice, AGE_GROUP_STARTS, ends))
        sums = [[migrants[ages].sum(axis=0) for ages in groups] for migrants in years]
        return np.stack(sums, axis=2)[:, :, None]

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


@dataclass(frozen=True, kw_only=True)
class Migration(ABC):
    """A fitted model of migration."""

    factors: Factors | None  # None without migration
    per_head: bool
    profile: Floats  # [age, sex, nationality], summing to 1: who further migrants would be
    nationalities: tuple[str, ...] = ("all",)
    assumption_note: str | None = None  # for a run that assumes net migrants

    @abstractmethod
    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> MigrationPaths: ...

    def by_age_group(self, paths: MigrationPaths, population: Floats) -> Floats:
        return paths.by_age_group(population)


def young_share(population: Floats) -> float:
    return float(population[YOUNG_ADULTS].sum() / population.sum())


def millions(population: Floats, net: Floats, young_at_start: float | None) -> Floats:
    """What turns `net` migrants per million into persons, from `population` [age, sex, ...]."""
    heads: Floats = population.sum(axis=(0, 1))
    if young_at_start:
        # Emigrants are young. As a share of everyone, they would empty an ageing area.
        young = population[YOUNG_ADULTS].sum(axis=(0, 1)) / young_at_start
        heads = np.where(net < 0, np.minimum(young, heads), heads)
    return heads / REFERENCE_POPULATION


def _overlaid(earlier: Floats | None, later: Floats) -> Floats:
    return later if earlier is None else np.where(np.isnan(later), earlier, later)
