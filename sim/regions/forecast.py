"""The regions of one forecast: fitted to its past, and ready to split any of its trajectories."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import BLOCK, Floats
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.engine.simulation import Simulation, block_count
from cohortcast.sim.regions.country import Country
from cohortcast.sim.regions.dynamics import Rates
from cohortcast.sim.regions.evidence import Rows, choose_regions, country_stocks, gather
from cohortcast.sim.regions.history import Evidence
from cohortcast.sim.regions.model import RegionalModel, fit_regions
from cohortcast.sim.regions.settings import Settings
from cohortcast.sim.regions.split import Split, split
from cohortcast.warehouse.errors import UserError

# Regions times trajectories that are split at once: their cells should fit the processor's cache.
# Another number would change what every seed gives.
AT_ONCE = 5000


class Batch(NamedTuple):
    """Some trajectories of one of the country's blocks."""

    first: int  # from 0
    kept: int  # the rest are beyond the end of the run
    country: Country
    streams: Streams


@dataclass(frozen=True)
class Regions:
    model: RegionalModel
    rates: Rates
    gap: Floats  # [year, cell], the country from the regions' last stock to the jump-off
    further: Mapping[int, Floats] = field(default_factory=dict)  # see `further_residents`

    def batches(self, simulation: Simulation, trajectories: int) -> Iterator[Batch]:
        """Their width rests on the regions alone, so a longer run has the same first ones."""
        fitting = range(1, max(AT_ONCE // len(self.model.geos), 1) + 1)
        width = 1 if simulation.is_central else max(n for n in fitting if BLOCK % n == 0)
        for number in range(block_count(trajectories)):
            block = simulation.block(number)
            country = Country.of(block)
            for at in range(0, min(BLOCK, trajectories - number * BLOCK), width):
                first, part = number * BLOCK + at, country.part(slice(at, at + width))
                yield Batch(first, min(width, trajectories - first), part, block.streams)

    def split(self, batch: Batch, bands: Floats) -> Split:
        """From the jump-off on."""
        lead, streams = len(self.gap) - 1, batch.streams
        earlier = Country.observed(self.gap, self.rates, batch.country.births.shape[1])
        country = batch.country.after(earlier)

        def run(targets: Mapping[int, Floats] | None = None) -> Split:
            name = f"regions/{batch.first % BLOCK}"
            generator = None if streams.is_central else streams.generator(name)
            return split(self.model, country, bands, generator, targets)

        outcome = run()
        if not np.isfinite(outcome.population[:, : batch.kept]).all():
            raise UserError(
                "Some regions' populations are no finite numbers, and nothing was stored. Check "
                "that their stocks, births, deaths and moves are counts of persons."
            )
        if self.further:
            targets = {
                region: outcome.population[..., region] + np.pad(persons, (lead, 0))[:, None]
                for region, persons in self.further.items()
            }
            outcome = run(targets)
            self._require_met(outcome, targets, batch.kept)
        return Split(*(values[lead:, : batch.kept] for values in vars(outcome).values()))

    def _require_met(self, outcome: Split, targets: Mapping[int, Floats], kept: int) -> None:
        for region, wanted in targets.items():
            met = np.isclose(outcome.population[..., region], wanted, rtol=1e-5, atol=1)[:, :kept]
            if not met.all():
                raise UserError(
                    f"The residents assumed for {self.model.geos[region]} cannot be had in "
                    f"{self.model.year + met.all(axis=1).argmin()}: too many people would have to "
                    "move at once. Nothing was stored. Assume fewer, or a later year."
                )


def standard_rates(simulation: Simulation) -> Rates:
    """The country's central schedules in its first year, which weigh the regions' ages."""
    return Country.of(replace(simulation, is_central=True).block(0)).first_rates()


def fit_division(
    rows: Rows, population: pl.DataFrame, simulation: Simulation, settings: Settings
) -> tuple[Regions, Evidence]:
    """`population` is the country's, up to the jump-off."""
    last, geos = choose_regions(rows, population, simulation.model.geo)
    evidence = gather(rows, population, geos, last, settings.window)
    rates = standard_rates(simulation)
    gap = country_stocks(population, range(last, simulation.model.jump_off + 1))
    return Regions(fit_regions(evidence, rates, settings), rates, gap), evidence
