"""A run's death rates for as many years as its cohorts live, however short the run itself is."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cohortcast.sim.components.mortality import RETIREE_AGE, YEARS_BEYOND_HORIZON
from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.life_table import period_rates
from cohortcast.sim.engine.assumptions import RANGES
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.engine.simulation import Draws, MortalitySimulation

EXPECTANCIES = tuple(name for name in RANGES if name.rpartition("_")[2] in SEXES)


def sexes_of(model: MortalityModel) -> tuple[str, ...]:
    """Those that it forecasts. Arrays with one row for the sex have the same for all of these."""
    sex = model.mortality.factors.groups[0].sex
    return (sex,) if len(model.mortality.factors.groups) == 1 and sex != "all" else SEXES


def first_age(model: MortalityModel) -> int:
    return min(int(part.factors.ages[0]) for part in model.mortality.parts())


@dataclass(frozen=True)
class Outlook:
    """The run's own trajectories, which go on by its model after its horizon.

    There, rates keep the ratio to the model's that assumptions gave them in the last year. Under a
    fixed life expectancy they stay as they are.
    """

    simulation: MortalitySimulation
    years: int
    from_age: int = 0

    def block(self, number: int) -> "OutlookBlock":
        return OutlookBlock(self, Draws(self._lengthened, number))

    @property
    def is_adjusted(self) -> bool:
        adjustments = self.simulation.adjustments
        return bool(adjustments.by_age.asmr) or any(name in adjustments for name in EXPECTANCIES)

    @cached_property
    def _lengthened(self) -> MortalitySimulation:
        """Without the indices that neither mortality nor the economy needs."""
        own, model = self.simulation, self.simulation.model
        needed = {name for name in model.processes if name.startswith(("mortality.", "economy."))}
        needed |= {model.processes[name].spec.driver or name for name in needed}
        processes = {name: one for name, one in model.processes.items() if name in needed}
        horizon = max(self.years - YEARS_BEYOND_HORIZON, own.horizon * self.is_adjusted, 1)
        return replace(own, model=replace(model, processes=processes), horizon=horizon)


@dataclass(frozen=True)
class OutlookBlock:
    outlook: Outlook
    draws: Draws

    def rates(self) -> Floats:
        """[age from `from_age`, sex, year, trajectory]"""
        outlook, draws, mortality = self.outlook, self.draws, self.draws.model.mortality
        is_period = mortality.spec.rates == "period"
        # Noise is drawn by cell, so it is the run's own only if all ages are drawn.
        start = min(outlook.from_age, RETIREE_AGE) if is_period and not mortality.spec.noise else 0
        rates = mortality.modelled(draws.paths, draws.streams, slice(0, outlook.years), start)
        rates = (rates if is_period else period_rates(rates))[outlook.from_age - start :]
        if outlook.is_adjusted:
            rates = self._adjusted(rates)
        for year, observed in draws.model.observed.asmr.items():
            if year < outlook.years:
                rates[:, :, year] = observed[outlook.from_age :, :, None]
        return rates

    def discount_factors(self) -> Floats:
        """[year, trajectory]: what 1 on each 1 January costs, in bonds that are renewed yearly."""
        draws, economy = self.draws, self.draws.model.economy
        assert economy is not None
        states = draws.economy(replace(draws.timeline, horizon=self.outlook.years))
        intercept, slopes = economy.market.bond_coefficients(1)
        factors = np.stack([states["term_factor_1"], states["term_factor_2"]])
        log_prices = intercept + np.tensordot(slopes, factors[:, :-2], axes=1)
        return np.asarray(np.exp(np.pad(log_prices, ((1, 0), (0, 0))).cumsum(axis=0)))

    def _adjusted(self, modelled: Floats) -> Floats:
        simulation, draws = self.outlook.simulation, self.draws
        horizon, adjustments = simulation.horizon, simulation.adjustments
        drawn = simulation.model.mortality.simulate(draws.paths, draws.streams, horizon)
        own = adjustments.mortality(drawn).rates[self.outlook.from_age :]
        if horizon >= self.outlook.years:
            return own[:, :, : self.outlook.years]
        later = modelled[:, :, horizon:] * (own[:, :, -1:] / modelled[:, :, horizon - 1 : horizon])
        for at, sex in enumerate(SEXES):
            if {f"e0_{sex}", f"e65_{sex}"} & adjustments.fixed.keys():
                later[:, at] = own[:, at, -1:]
        return np.concatenate([own, later], axis=2)
