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
from cohortcast.sim.engine.chance import Chance
from cohortcast.sim.engine.model import Model, MortalityModel
from cohortcast.sim.engine.projection import Projection, project


@dataclass(frozen=True)
class MortalitySimulation:
    model: MortalityModel
    horizon: int
    seed: int
    adjustments: Adjustments = field(default_factory=Adjustments)
    is_central: bool = False  # every trajectory is then the path without chance

    @property
    def timeline(self) -> Timeline:
        earliest_end = min(process.last_year for process in self.model.processes.values())
        gap = max(self.model.jump_off - 1 - earliest_end, 0)
        return Timeline(self.model.jump_off, self.horizon, gap)

    def block(self, number: int) -> "MortalityBlock":
        return MortalityBlock(self, number)


@dataclass(frozen=True)
class Simulation(MortalitySimulation):
    model: Model

    @property
    def has_chance(self) -> bool:
        """Whether births and deaths are drawn."""
        return bool(self.model.start.sum() < self.model.spec.chance_below) and not self.is_central

    def block(self, number: int) -> "Block":
        return Block(self, number)


def block_count(trajectories: int) -> int:
    return -(-trajectories // BLOCK)


class Draws:
    """The shocks and index paths of the trajectories number x BLOCK + 1 onwards."""

    def __init__(self, simulation: MortalitySimulation, number: int) -> None:
        self.model, self.horizon = simulation.model, simulation.horizon
        self.timeline = simulation.timeline
        area_correlation = self.model.spec.shocks.area_correlation
        self.streams = Streams(
            simulation.seed, self.model.geo, number, area_correlation, simulation.is_central
        )
        self.shocks = self.model.shocks.draw(
            self.streams, self.timeline.lead, self.horizon + YEARS_BEYOND_HORIZON
        )
        self._paths_with_lead: dict[str, Floats] = {}
        for name in sorted(self.model.processes, key=self._has_driver):
            self._paths_with_lead[name] = self._simulate_index(name)
        lead = self.timeline.lead
        self.paths = {name: paths[lead:] for name, paths in self._paths_with_lead.items()}

    def economy(self, timeline: Timeline) -> dict[str, Floats]:
        """Its indicators, if the model has one."""
        if not (economy := self.model.economy):
            return {}
        return economy.simulate(self._paths_with_lead, self.shocks, self.streams, timeline)

    def _has_driver(self, name: str) -> bool:
        return self.model.processes[name].spec.driver is not None

    def _simulate_index(self, name: str) -> Floats:
        process, timeline = self.model.processes[name], self.timeline
        gap = timeline.jump_off - 1 - process.last_year
        goes_beyond = process.index.leading or process.index.component == "mortality"
        years = self.horizon + YEARS_BEYOND_HORIZON * goes_beyond
        first, end = timeline.lead - gap, timeline.lead + years
        history = process.history(timeline.first_year)
        if first >= end:  # it is observed in all years of the run
            return history[:end].astype(np.float32)
        if name in self.shocks:
            shocks = self.shocks[name][first:end]
        else:
            shocks = self.streams.annual_shocks(name, max(gap, 0), years)[max(-gap, 0) :]
        driver = process.spec.driver
        lagged = self._paths_with_lead[driver][first - 1 : end - 1] if driver else None
        paths = process.simulate(shocks, self.streams, lagged)
        return np.concatenate([history, paths], dtype=np.float32)


class MortalityBlock(Draws):
    def __init__(self, simulation: MortalitySimulation, number: int) -> None:
        super().__init__(simulation, number)
        drawn = self.model.mortality.simulate(self.paths, self.streams, self.horizon)
        self.mortality = self.model.observed.mortality(simulation.adjustments.mortality(drawn))

    def indicators(self, retirees: LifeTable | None = None) -> dict[str, Floats]:
        """[year, trajectory]"""
        expectancy = self.mortality.expectancy
        indicators = by_sex("e0", expectancy[0]) | by_sex("e65", expectancy[RETIREE_AGE])
        if retirees is not None:
            indicators |= by_sex("cohort_e65", retirees.expectancy[0])
        return indicators | self.economy(self.timeline)


class Block(MortalityBlock):
    model: Model

    def __init__(self, simulation: Simulation, number: int) -> None:
        super().__init__(simulation, number)
        adjust, drawn = simulation.adjustments, (self.paths, self.streams, self.horizon)
        model, observed = self.model, self.model.observed
        self.fertility = observed.fertility(adjust.fertility(model.fertility.simulate(*drawn)))
        self.migration = observed.migration(adjust.migration(model.migration.simulate(*drawn)))
        survival, self._adjustments = self.mortality.survival, adjust
        self._chance = Chance(self.streams, survival, observed) if simulation.has_chance else None
        self.projection = self._project(survival, self.fertility, self.migration, self._chance)

    def indicators(self, retirees: LifeTable | None = None) -> dict[str, Floats]:
        """[year, trajectory]; stocks have one year more than flows."""
        projection = self.projection
        indicators = {
            **stock_indicators(projection.population),
            "births": projection.births,
            "deaths": projection.deaths,
            "net_migrants": projection.net_migrants,
            "reassigned_emigrants": projection.reassigned_emigrants,
            "tfr": self.fertility.tfr,
            **super().indicators(retirees),
        }
        if self._chance:
            for name, measured in self._chance.measured(indicators).items():
                is_exact = self._adjustments.exact_years(name, self.horizon)[:, None]
                indicators[name] = np.where(is_exact, indicators[name], measured)
        return indicators

    def mothers_mean_age(self) -> Floats:
        rates = self.fertility.rates.sum(axis=1)
        ages = self.fertility.first_age + 0.5 + np.arange(len(rates))
        mean: Floats = np.tensordot(ages, rates, axes=1) / np.maximum(rates.sum(axis=0), 1e-30)
        return mean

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
            migration = migration.averaged()
        return self._project(survival, fertility, migration).population

    def _project(
        self,
        survival: Floats,
        fertility: FertilityPaths,
        migration: MigrationPaths,
        chance: Chance | None = None,
    ) -> Projection:
        first = self.model.spec.bookkeeping == "cohort"
        return project(
            self.model.start,
            survival,
            fertility,
            migration,
            migration_first=first,
            counts=self.model.observed,
            chance=chance,
        )


def _mean(values: Floats) -> Floats:
    return np.asarray(values.mean(axis=-1, keepdims=True))
