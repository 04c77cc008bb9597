"""Made-up areas whose migrants follow a known rule, under constant death and birth rates."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, BLOCK, SEXES
from cohortcast.sim.core.grid import grid
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from engine import made_up
from engine.made_up import JUMP_OFF, bell
from spec_text import load_spec

SURVIVAL = np.exp(-2e-4 - np.exp(0.1 * AGES - 10.5))[:, None, None]
FERTILITY = 2.1 * bell(AGES, 30, 5)[:, 0]


def at_ages(shares):
    """[age, sex, 1] from each age's share of both sexes."""
    cells = np.zeros((len(AGES), len(SEXES), 1))
    for age, share in shares.items():
        cells[age] = share / 2
    return cells


def around(age, width):
    return at_ages(dict(enumerate(bell(AGES, age, width)[:, 0])))


def aged(population):
    """A year later, without migrants. The arrays are [age, sex, trajectory]."""
    born = np.broadcast_to(FERTILITY @ population[:, 0] / 2, (1, *population.shape[1:]))
    return np.concatenate([born, population[:-1]]) * SURVIVAL


def course(population, rule, years):
    """The stocks [year, age, sex, trajectory], and the migrants that `rule(year, stock)` gave."""
    stocks, flows = [population], []
    for year in years:
        flows.append(rule(year, stocks[-1]))
        stocks.append(np.maximum(aged(stocks[-1]) + flows[-1], 0))
    return np.array(stocks), np.array(flows)


@dataclass(frozen=True)
class Area:
    rule: object
    years: np.ndarray
    stocks: np.ndarray  # [age, sex, year], with the jump-off's
    flows: np.ndarray

    @classmethod
    def of(cls, rule, size=1e6, years=12, before=10):
        """The rule has held for `before` years when the `years` of data start."""
        stable = np.cumprod(SURVIVAL, axis=0).repeat(2, axis=1)
        run_in = range(JUMP_OFF - years - before, JUMP_OFF)
        stocks, flows = course(size * stable / stable.sum(), rule, run_in)
        kept = (np.moveaxis(one[before:, ..., 0], 0, -1) for one in (stocks, flows))
        return cls(rule, np.array(run_in[before:]), *kept)

    def truth(self, horizon):
        return course(self.stocks[..., -1:], self.rule, JUMP_OFF + np.arange(horizon))[0]

    def past(self, *, with_ages=True, with_totals=True, source="tidy"):
        cells = {"age": AGES, "sex": SEXES, "year": self.years}
        dates = np.append(self.years, JUMP_OFF)
        flows = grid(cells, {"net_migrants": self.flows}).with_columns(nationality=pl.lit("all"))
        totals = grid({"year": self.years}, {"net_migrants": self.flows.sum(axis=(0, 1))})
        frames = {
            "population": grid(cells | {"year": dates}, {"persons": self.stocks}),
            "total_population": grid({"year": dates}, {"persons": self.stocks.sum(axis=(0, 1))}),
            "residual_migration": flows.filter(with_ages),
            "migration_totals": totals.filter(with_totals).with_columns(source=pl.lit(source)),
        }
        changes = {name: lambda _, frame=frame: frame for name, frame in frames.items()}
        return made_up.past(registered_migration=lambda frame: frame.clear(), **changes)

    def migration(self, horizon, past=None, model="default", settings=(), seed=1, **options):
        fitted = fit_model(spec(model, *settings), past or self.past())
        return Simulation(fitted, horizon, seed, **options).block(0).migration

    def forecast(self, paths):
        """As `course`, with the true death and birth rates."""
        start = self.stocks[..., -1:].repeat(BLOCK, axis=-1)
        return course(
            start, lambda year, now: paths.in_year(year, now.astype("f4")), range(paths.horizon)
        )


@cache
def spec(model, *settings):
    """The model's migration, beside the quickest mortality and fertility."""
    own = load_spec(model, "DEMO", settings)
    kept = {
        key: getattr(own, key) for key in ("migration", "chance_below", "parameter_uncertainty")
    }
    return load_spec("naive", "DEMO", ["economy.enabled=false"]).model_copy(update=kept)
