"""Following a fund to its last payment, in each trajectory of a run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import BLOCK, OPEN_AGE, Floats
from cohortcast.sim.engine.outlook import Outlook, OutlookBlock
from cohortcast.sim.engine.simulation import MortalitySimulation
from cohortcast.sim.frames.cohorts import yearly_survival
from cohortcast.sim.valuation.chance import Chance
from cohortcast.sim.valuation.discounting import Curve
from cohortcast.sim.valuation.factors import Factors
from cohortcast.sim.valuation.lives import Lives

SHOCK = 0.8  # the standard one, on all death rates
LEFT_ALIVE = 1e-4  # of those in the open age, when they are followed no further
MOST_YEARS = 250


class Valued(NamedTuple):
    """A block, each with the trajectory as its last axis."""

    cash_flows: Floats
    discounts: Floats
    shock_effect: Floats
    level_effect: Floats
    chance_effect: Floats


@dataclass(frozen=True)
class RunOff:
    outlook: Outlook
    lives: Lives
    factors: Factors
    curve: Curve | None  # else each trajectory has its own yields
    years: int
    payments: Floats  # [2, year, kind]

    @classmethod
    def of(
        cls, simulation: MortalitySimulation, lives: Lives, factors: Factors, curve: Curve | None
    ) -> "RunOff":
        """The open age goes on at its death rate, until next to nobody is left."""
        youngest = min(int(lives.ages[0]), OPEN_AGE)
        outlook = Outlook(simulation, OPEN_AGE + 1 - youngest, youngest)
        open_rates = outlook.block(0).rates()[-1, :, -1].mean(axis=-1) * factors.values[-1]
        lowest = max(SHOCK * float(open_rates.min()), 1e-3)
        years = min(outlook.years + int(-np.log(LEFT_ALIVE) / lowest), MOST_YEARS)
        payments = lives.payments(years).swapaxes(1, 2).astype(np.float32, order="C")
        outlook = outlook if curve else replace(outlook, years=years)
        return cls(outlook, lives, factors, curve, years, payments)

    def survival(self, rates: Floats) -> Iterator[Floats]:
        """On each 1 January [2, kind, trajectory]: as forecast, and under the shock."""
        ages, sexes, youngest = self.lives.ages, self.lives.sexes, self.outlook.from_age
        alive = np.ones((2, len(ages), BLOCK), np.float32)
        scales = np.multiply.outer([1, SHOCK], self.factors.values)[..., None].astype(np.float32)
        years_left = self.years + youngest - np.minimum(ages, OPEN_AGE)
        for year in range(self.years):
            followed = np.count_nonzero(years_left > year)
            alive[:, followed:] = 0
            yield alive
            now, sex = np.minimum(ages[:followed] + year, OPEN_AGE), sexes[:followed]
            own = rates[now - youngest, sex % rates.shape[1], min(year, rates.shape[2] - 1)]
            alive[:, :followed] *= yearly_survival(own * scales[:, now, sex])

    def cash_flows(self, rates: Floats) -> Floats:
        """[2, year, trajectory]"""
        flows = np.empty((2, self.years, BLOCK), np.float32)
        for year, alive in enumerate(self.survival(rates)):
            own, widowed = self.payments[:, year]
            flows[:, year] = own @ alive
            if widowed.any():
                flows[:, year] += widowed @ (alive[:, self.lives.partners] * (1 - alive))
        return flows

    def discounts(self, block: OutlookBlock) -> Floats:
        """[year, trajectory or 1]"""
        return self.curve.factors(self.years)[:, None] if self.curve else block.discount_factors()


@dataclass(frozen=True)
class Valuation:
    """Chance is drawn at the first block's mean survival, and scaled to each trajectory's value."""

    run_off: RunOff
    chance: Chance
    typical_value: float
    level_error: float  # of the log of the factors, for the fund as a whole
    left_alive: float  # the largest share of any kind of life, at the last payment

    @classmethod
    def of(cls, run_off: RunOff) -> "Valuation":
        lives, block = run_off.lives, run_off.outlook.block(0)
        survival = np.stack(
            [own[0].mean(axis=-1, dtype=float) for own in run_off.survival(block.rates())]
        )
        discounts = run_off.discounts(block).mean(axis=-1)
        own, widowed = run_off.payments
        values = discounts @ (
            own * survival + widowed * survival[:, lives.partners] * (1 - survival)
        )
        total = max(float(values.sum()), 1e-300)
        shares = np.bincount(lives.sexes, values, 2) / total
        error = float(np.linalg.norm(shares * run_off.factors.errors))
        chance = Chance.of(lives, survival.T, discounts)
        return cls(run_off, chance, total, error, float(survival[-1].max()))

    def block(self, number: int) -> Valued:
        block = self.run_off.outlook.block(number)
        flows, discounts = self.run_off.cash_flows(block.rates()), self.run_off.discounts(block)
        value, shocked = np.maximum((flows * discounts).sum(axis=1), 1e-300)
        streams = block.draws.streams
        # The shock tells how the value responds to the level of mortality.
        error = self.level_error * streams.normal("valuation/level")
        level = value * np.expm1(np.log(shocked / value) / np.log(SHOCK) * error)
        chance = self.chance.draw(streams) * (value + level) / self.typical_value
        return Valued(flows[0].copy(), discounts, shocked - value, level, chance)


def liability_frame(blocks: Sequence[Valued], trajectories: int) -> pl.DataFrame:
    """The trend's part of a value is that at the trajectories' mean discount factors."""
    valued = Valued(*(np.hstack(own)[..., :trajectories] for own in zip(*blocks, strict=True)))
    flows, discounts = valued.cash_flows, valued.discounts
    trend = discounts.mean(axis=-1) @ flows
    is_own = blocks[0].discounts.shape[-1] > 1
    columns = {
        "trajectory": np.arange(1, trajectories + 1),
        "trend_value": trend,
        "interest_effect": (flows * discounts).sum(axis=0) - trend if is_own else 0 * trend,
        **{name: own for name, own in valued._asdict().items() if name.endswith("_effect")},
    }
    lists = pl.Series("cash_flows", np.ascontiguousarray(flows.T)).arr.to_list()
    return pl.DataFrame(columns).with_columns(lists)
