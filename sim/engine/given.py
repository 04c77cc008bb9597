"""Rates and counts that are given for some years, by observation or by assumption."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cohortcast.sim.components.fertility import FertilityPaths
from cohortcast.sim.components.migration import MigrationPaths
from cohortcast.sim.components.mortality import MortalityPaths
from cohortcast.sim.core.arrays import AGES, SEXES, Floats

ByYear = Mapping[int, Floats]  # years count from the jump-off


@dataclass(frozen=True)
class Given:
    """They replace the model's in every trajectory."""

    asmr: ByYear = field(default_factory=dict)  # [age, sex or 1]; NaN leaves the model's
    asfr: ByYear = field(default_factory=dict)  # [age], for all ages from 0
    migrants: ByYear = field(default_factory=dict)  # [age reached, sex]
    births: Mapping[int, float] = field(default_factory=dict)
    deaths: Mapping[int, float] = field(default_factory=dict)
    net_migrants: Mapping[int, float] = field(default_factory=dict)

    def years(self, indicator: str) -> set[int]:
        """Those in which `indicator` follows from what is given."""
        tables: dict[str, list[Mapping[int, object]]] = {
            "tfr": [self.asfr],
            "births": [self.asfr, self.births],
            "deaths": [self.asmr, self.deaths],
            "net_migrants": [self.migrants, self.net_migrants],
        }
        return {year for table in tables.get(indicator, [self.asmr]) for year in table}

    def mortality(self, paths: MortalityPaths) -> MortalityPaths:
        if not (years := [year for year in self.asmr if year < paths.rates.shape[2]]):
            return paths
        given = np.stack([self.asmr[year] for year in years], axis=2)[..., None]
        sexes = max(given.shape[1], paths.rates.shape[1])
        rates = np.where(np.isnan(given), paths.rates[:, :, years], given).astype(np.float32)
        own = MortalityPaths.from_rates(rates, paths.later_rates)

        def overlaid(old: Floats, new: Floats) -> Floats:
            values = old if old.shape[-3] == sexes else np.repeat(old, sexes, axis=-3)
            values[..., years, :] = new  # in place, as a copy costs as much as the life table
            return values

        return MortalityPaths(
            rates=overlaid(paths.rates, own.rates),
            expectancy={
                age: overlaid(old, own.expectancy[age]) for age, old in paths.expectancy.items()
            },
            survival=overlaid(paths.survival, own.survival),
            later_rates=paths.later_rates.repeat(sexes // paths.later_rates.shape[1], axis=1),
        )

    def fertility(self, paths: FertilityPaths) -> FertilityPaths:
        if not (years := [year for year in self.asfr if year < paths.rates.shape[2]]):
            return paths
        # Mothers outside the model's ages are counted at its ends.
        starts = [0, *range(paths.first_age + 1, paths.first_age + len(paths.rates))]
        given = np.add.reduceat(np.stack([self.asfr[year] for year in years], axis=1), starts)
        by_sex = paths.rates[:, :, years].sum(axis=0) + 1e-12
        rates = paths.rates.copy()
        rates[:, :, years] = given[:, None, :, None] * by_sex / by_sex.sum(axis=0)
        return replace(paths, rates=rates)

    def migration(self, paths: MigrationPaths) -> MigrationPaths:
        if self.net_migrants:
            paths = paths.with_totals(annual(self.net_migrants, paths.horizon))
        if self.migrants:
            nothing = np.full((len(AGES), len(SEXES)), np.nan)
            cells = [self.migrants.get(year, nothing) for year in range(paths.horizon)]
            paths = paths.with_cells(np.stack(cells, axis=-1))
        return paths


def annual(values: Mapping[int, float], horizon: int) -> Floats:
    """[year], with NaN where nothing is given."""
    return np.array([values.get(year, np.nan) for year in range(horizon)])
