"""Checking a request for mortality alone, and its forecast."""

from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from cohortcast.sim.age_models.gapc.model import PEOPLE
from cohortcast.sim.components.age_range import FittedRange
from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.engine.assumptions import RANGES
from cohortcast.sim.engine.checks import (
    ABSURD,
    RECENT_YEARS,
    STANDARD_ERRORS,
    STEPS,
    VISIBLE_SHARE,
    Check,
    tested_range,
)
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.engine.outlook import Outlook, first_age, sexes_of
from cohortcast.sim.engine.simulation import MortalitySimulation
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

YEARS_WATCHED, LARGEST_RISE = 20, 0.25


def check_assumed(model: MortalityModel, assumed: Iterable[str]) -> None:
    ages = [age for age in (0, RETIREE_AGE) if age >= first_age(model)]
    possible = [f"e{age}_{sex}" for age in ages for sex in sexes_of(model)]
    for name in assumed:
        if name not in possible:
            raise UserError(
                f"This run of mortality alone has no {name} to assume."
                + f" It has {', '.join(possible)}." * bool(possible)
            )


def recent_rates(model: MortalityModel, past: Observations) -> pl.DataFrame:
    return past.read("mortality_rates", model.spec.mortality.area, Window(window=RECENT_YEARS))


def mortality_checks(
    model: MortalityModel, recent: pl.DataFrame, rates: Floats, *, is_assumed: bool
) -> list[Check]:
    """`rates` are [age, sex, year, trajectory]."""
    tested = _tested_range(model, recent)
    if is_assumed:
        detail = "The level of mortality is assumed."
        return [
            *(Check(name, True, detail) for name in ("first_year_deaths", "plausible_rates")),
            tested,
        ]
    return [_first_year(model, recent, rates[:, :, 0]), _plausible(model, rates), tested]


def rising_rates(simulation: MortalitySimulation) -> Iterator[Check]:
    """A cohort effect that stands in for an age pattern lets rates soar once it is forecast."""
    model = simulation.model
    if not isinstance(model.mortality, FittedRange) or not model.mortality.effects[0].cohorts:
        return
    ages, central = model.mortality.factors.ages, MortalitySimulation(model, 1, 0, is_central=True)
    rates = Outlook(central, YEARS_WATCHED + 1).block(0).rates()[ages, ..., 0]
    rises = rates / rates[..., :1] - 1
    age, sex, year = np.unravel_index(rises.argmax(), rises.shape)
    if rises.max() <= LARGEST_RISE:
        yield Check("falling_death_rates", True, "No fitted age has death rates that soar.")
        return
    detail = (
        f"The central death rate of {PEOPLE[model.mortality.factors.groups[sex].sex]} at "
        f"{ages[age]} rises by {rises.max():.0%} up to {model.jump_off + year}. The cohort effect "
        f"may not suit these data. Try {setting('mortality.window', 30)}, or another model."
    )
    yield Check("falling_death_rates", False, detail)


def _first_year(model: MortalityModel, frame: pl.DataFrame, rates: Floats) -> Check:
    """The deaths that the last observed people would have, at recent rates and at the first."""
    check, step, ages = "first_year_deaths", STEPS["deaths"], slice(first_age(model), None)
    observed, exposures = (Surface.from_frame(frame, name) for name in ("rate", "exposure"))
    people, last = exposures.values[ages, :, -1:], int(observed.years[-1])
    if not np.nansum(people):
        return Check(check, None, "The last observed death rates have no exposures to weigh them.")
    recent = np.nansum(observed.values[ages] * people, axis=(0, 1))
    median = np.median(np.nansum(rates[ages] * people, axis=(0, 1)))
    jump = abs(np.log((median + 1) / (np.clip(median, recent.min(), recent.max()) + 1)))
    tolerance = step.tolerance + step.per_year * (model.jump_off - last - 1)
    chance = STANDARD_ERRORS / np.sqrt(recent[-1] + 1)
    said = (
        f"The people of {last} had {recent[-1]:,.0f} deaths, and would have a median of "
        f"{median:,.0f} at the rates of {model.jump_off}."
    )
    if jump <= tolerance + chance:
        return Check(check, True, said)
    detail = f"{said} That is more than the last years and chance can explain."
    return Check(check, False, detail, not jump <= ABSURD * tolerance + chance)


def _tested_range(model: MortalityModel, recent: pl.DataFrame) -> Check:
    rates = Surface.from_frame(recent, "rate").values
    if first_age(model) > 0 or np.isnan(rates).any():
        detail = "Without rates at all ages, the area cannot be compared with those tested."
        return Check("tested_range", None, detail)
    e0 = float(LifeTable.from_rates(rates).expectancy[0].mean())
    return tested_range([("life expectancy", ".1f", e0, model.spec.tested.life_expectancy)])


def _plausible(model: MortalityModel, rates: Floats) -> Check:
    age, (low, high) = max(RETIREE_AGE, first_age(model)), RANGES[f"e65_{SEXES[0]}"]
    low *= age == RETIREE_AGE
    expectancy = LifeTable.from_rates(rates[age:], from_birth=False).expectancy[0]
    share = float((~((expectancy > low) & (expectancy < high))).mean(axis=-1).max())
    if share < VISIBLE_SHARE:
        return Check("plausible_rates", True, f"Life expectancy at {age} stays plausible.")
    detail = (
        f"Life expectancy at {age} leaves the range {low:g} to {high:g} in about {share:.0%} of "
        "the trajectories."
    )
    return Check("plausible_rates", False, detail, share > 0.5)
