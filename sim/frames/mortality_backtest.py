"""What a backtest of mortality alone scores: death rates by age, and the value of an annuity.

The view `mortality_outcomes` works out the same from what was observed.
"""

import numpy as np
import polars as pl

from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.engine.outlook import Outlook, first_age, sexes_of
from cohortcast.sim.engine.simulation import block_count
from cohortcast.sim.frames.backtest import Fit, quantile_frame
from cohortcast.sim.frames.cohorts import USUAL_RATE, yearly_survival

SCORED_AGES = np.arange(0, 101, 5)


def summarise_mortality(fit: Fit) -> pl.DataFrame:
    """A row per indicator and year."""
    model, years = fit.simulation.model, fit.horizon + 1
    outlook = Outlook(fit.simulation, years, first_age(model))
    blocks = [_indicators(outlook, number) for number in range(block_count(fit.trajectories))]
    samples = {name: np.hstack([block[name] for block in blocks]) for name in blocks[0]}
    return quantile_frame(np.vstack(list(samples.values()))[:, : fit.trajectories]).with_columns(
        indicator=pl.Series([name for name, own in samples.items() for _ in own]),
        year=model.jump_off + np.concatenate([np.arange(len(own)) for own in samples.values()]),
    )


def _indicators(outlook: Outlook, number: int) -> dict[str, Floats]:
    """Each [year, trajectory]. The annuity pays 1 at the end of each year up to the one named."""
    rates, youngest, indicators = outlook.block(number).rates(), outlook.from_age, {}
    for sex in sexes_of(outlook.simulation.model):
        own = rates[:, SEXES.index(sex) % rates.shape[1]]
        for age in SCORED_AGES[youngest <= SCORED_AGES]:
            indicators[f"asmr{age}_{sex}"] = own[age - youngest].astype(float)
        if youngest <= RETIREE_AGE:
            cohort = own[RETIREE_AGE - youngest :].diagonal().T.astype(float)
            payments = np.cumprod(yearly_survival(cohort) / (1 + USUAL_RATE), axis=0)
            indicators[f"annuity{RETIREE_AGE}_{sex}"] = payments.cumsum(axis=0)
    return indicators
