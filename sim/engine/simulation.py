"""Simulating one block of trajectories. No I/O, so that it can run on any thread or worker."""

from dataclasses import dataclass, field, replace

import numpy as np

from cohortcast.sim.components.fertility import FertilityPaths
from cohortcast.sim.components.migration import MigrationPaths
from cohortcast.sim.components.mortality import RETIREE_AGE, YEARS_BEYOND_HORIZON
from cohortcast.sim.core.arrays import BLOCK, Floats
from cohortcast.sim.core.indicators import by_sex, stock_indicators
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.timeline import Timeline
from cohortcast.sim.engine.assumptions import Adjustments
from cohortcast.sim.engine.model import Model
from cohortcast.sim.engine.projection import Projection, project


@dataclass(frozen=True)
class Simulation:
    model: Model
    horizon: int
    seed: int
    adjustments: Adjustments = field(default_factory=Adjustments)

    @property
    def timeline(self) -> Timeline:
        earliest_end = min(process.last_year for process in self.model.processes.values())
        return Timeline(self.model.jump_off, self.horizon, self.model.jump_off - 1 - earliest_end)

    def block(self, number: int) -> "Block":
        return Block(self, number)


def block_count(trajectories: int) -> int:
    return -(-trajectories // BLOCK)


class Block:
    """Trajectories number x BLOCK + 1 onwards."""

    def __init__(self, simulation: Simulation, number: int) -> None:
        self.model, self.horizon = simulation.model, simulation.horizon
        self.timeline = simulation.timeline
        area_correlation = self.model.spec.shocks.area_correlation
        self.streams = Streams(simulation.seed, self.model.geo, number, area_correlation)
        self.shocks = self.model.shocks.draw(
            self.streams, self.timeline.lead, self.horizon + YEARS_BEYOND_HORIZON
        )
        self._paths_with_lead: dict[str, Floats] = {}
        for name in sorted(self.model.processes, key=self._has_driver):
            self._paths_with_lead[name] = self._simulate_index(name)
        lead = self.timeline.lead
        self.paths = {name: paths[lead:] for name, paths in self._paths_with_lead.items()}

        adjust, drawn = simulation.adjustments, (self.paths, self.streams, self.horizon)
        self.mortality = adjust.mortality(self.model.mortality.simulate(*drawn))
        self.fertility = adjust.fertility(self.model.fertility.simulate(*drawn))
        self.migration = adjust.migration(self.model.migration.simulate(*drawn))
        self.projection = self._project(self.mortality.survival, self.fertility, self.migration)

    def indicators(self, retirees: LifeTable | None = None) -> dict[str, Floats]:
        """[year, trajectory]; stocks have one year more than flows."""
        projection, expectancy = self.projection, self.mortality.table.expectancy
        indicators = {
            **stock_indicators(projection.population),
            "births": projection.births,
            "deaths": projection.deaths,
            "net_migrants": projection.net_migrants,
            "reassigned_emigrants": projection.reassigned_emigrants,
            "tfr": self.fertility.tfr,
            **by_sex("e0", expectancy[0]),
            **by_sex("e65", expectancy[RETIREE_AGE]),
        }
        if retirees is not None:
            indicators |= by_sex("cohort_e65", retirees.expectancy[0])
        if economy := self.model.economy:
            indicators |= economy.simulate(
                self._paths_with_lead, self.shocks, self.streams, self.timeline
            )
        return indicators

    def isolated(self, component: str) -> Floats:
        """The population when the other two components follow their mean over the block."""
        survival, fertility, migration = self.mortality.survival, self.fertility, self.migration
        if component != "mortality":
            survival = _mean(survival)
        if component != "fertility":
            fertility = replace(
                fertility, rates=_mean(fertility.rates), shares=_mean(fertility.shares)
            )
        if component != "migration":
            migration = replace(migration, migrants=_mean(migration.migrants))
        return self._project(survival, fertility, migration).population

    def _project(
        self, survival: Floats, fertility: FertilityPaths, migration: MigrationPaths
    ) -> Projection:
        first = self.model.spec.bookkeeping == "cohort"
        return project(self.model.start, survival, fertility, migration, migration_first=first)

    def _has_driver(self, name: str) -> bool:
        return self.model.processes[name].spec.driver is not None

    def _simulate_index(self, name: str) -> Floats:
        process, timeline = self.model.processes[name], self.timeline
        gap = timeline.jump_off - 1 - process.last_year
        goes_beyond = process.index.leading or process.index.component == "mortality"
        years = self.horizon + YEARS_BEYOND_HORIZON * goes_beyond
        first, end = timeline.lead - gap, timeline.lead + years
        if name in self.shocks:
            shocks = self.shocks[name][first:end]
        else:
            shocks = self.streams.annual_shocks(name, gap, years)
        driver = process.spec.driver
        lagged = self._paths_with_lead[driver][first - 1 : end - 1] if driver else None
        paths = process.simulate(shocks, self.streams, lagged)
        return np.concatenate([process.history(timeline.first_year), paths], dtype=np.float32)


def _mean(values: Floats) -> Floats:
    return np.asarray(values.mean(axis=-1, keepdims=True))
