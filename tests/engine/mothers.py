"""Made-up areas that have only mothers, and forecasts of their fertility alone."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.components.fertility import fit_fertility
from cohortcast.sim.core.grid import grid
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.process import fit_process
from engine.made_up import JUMP_OFF, MOTHERS, bell
from spec_text import load_spec

COUNTRY, VILLAGE = 5e5, 12  # women of each age; the village has about 2,000 people
MIDDLES = MOTHERS + 0.5


def schedule(totals, mean_ages=30.5):
    """Rates [age, year]."""
    totals = np.asarray(totals, float)
    return totals * bell(MIDDLES, np.broadcast_to(mean_ages, totals.shape), 5.5)


def area(rates, women=COUNTRY, seed=None, boys=None):
    """With a seed, births are drawn. `boys` is their share."""
    years = np.arange(JUMP_OFF - rates.shape[1], JUMP_OFF)
    women = np.broadcast_to(women, rates.shape).astype(float)
    births, rng = rates * women, np.random.default_rng(seed)
    if seed is not None:
        births = rng.poisson(births)
    all_births = births.sum(axis=0)
    sons = (boys or 0) * all_births if seed is None else rng.binomial(all_births, boys or 0)
    cells = {"age": MOTHERS, "year": years}
    asfr = births / np.where(women, women, np.nan)
    tables = {
        "fertility_rates": grid(cells, {"asfr": asfr}).drop_nans(),
        "mothers": grid(cells, {"exposure": women}),
        "births_by_sex": grid({"year": years}, {"boys": sons, "births": all_births}).filter(
            (pl.col("births") > 0) & (boys is not None)
        ),
    }
    tables = {name: one.with_columns(source=pl.lit("tidy")) for name, one in tables.items()}
    return Observations("AREA", JUMP_OFF, lambda query: within(tables[query.table], query.window))


@dataclass
class Forecast:
    rates: np.ndarray  # [age, year, trajectory]
    boys: np.ndarray  # [year, trajectory], like the rest
    indices: dict

    @property
    def tfr(self):
        return self.rates.sum(axis=0)

    @property
    def mean_age(self):
        return np.tensordot(MIDDLES, self.rates, 1) / self.tfr

    @property
    def first_shares(self):
        return np.median(self.rates[:, 0] / self.tfr[0], axis=-1)


def forecast(past, horizon=1, model="default", settings=(), streams=None):
    spec, streams = load_spec(model, "", settings), streams or Streams(1, "AREA", 0)
    fertility, indices = fit_fertility(spec.fertility, spec.sex_ratio, past), {}
    for index in fertility.factors.indices:
        own = age_model_of(spec.fertility).index_spec(index.name)
        own = own.model_copy(update={"parameter_uncertainty": spec.parameter_uncertainty})
        shocks = streams.annual_shocks(index.full_name, 0, horizon)
        indices[index.full_name] = fit_process(index, own, None, lambda *_, **__: None).simulate(
            shocks, streams
        )
    paths = fertility.simulate(indices, streams, horizon)
    return Forecast(paths.rates.sum(axis=1), paths.shares[1], indices)


def median(paths):
    return np.median(paths, axis=-1)
