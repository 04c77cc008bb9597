"""The fund's mortality as a factor on the area's: given, or estimated from its own deaths."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, OPEN_AGE, SEXES, Floats
from cohortcast.sim.core.surface import year_ranges
from cohortcast.warehouse.errors import UserError

SHAPE = len(AGES), len(SEXES)
# The deaths at which a fund's own count as much as what was expected of it. They stand for funds
# that differ from their area by 20%, and ten-year bands of age that differ from their fund by 10%.
DEATHS_FOR_LEVEL, DEATHS_FOR_BAND = 25, 100
BAND = 10
PLAUSIBLE = (0.2, 5.0)  # deaths over expected ones
PEOPLE = ("women", "men")

Note = Callable[[str], None]


@dataclass(frozen=True)
class Factors:
    values: Floats  # [age, sex]
    credibility: Floats = field(default_factory=lambda: np.full(SHAPE, np.nan))
    errors: Floats = field(default_factory=lambda: np.zeros(len(SEXES)))  # of the log, by sex


def given_factors(rows: pl.DataFrame, note: Note) -> Factors:
    """Linear between the ages that are given, and level beyond them."""
    values = np.full(SHAPE, np.nan)
    for sex, first, last, factor in rows.select("sex", "age_from", "age_to", "factor").rows():
        cells = values[first : last + 1, slice(None) if sex == "all" else SEXES.index(sex)]
        if np.isfinite(cells).any():
            raise UserError(f"The table of mortality factors has two values at age {first}.")
        cells[:] = factor
    for people, own in zip(PEOPLE, values.T, strict=True):
        if not (given := AGES[np.isfinite(own)]).size:
            note(f"No factor is given for {people}, who keep the area's death rates.")
            own[:] = 1
        elif given.size < len(AGES):
            note(
                f"The factors of {people} are given at ages {year_ranges(given.tolist())}. They "
                "are linear between those, and level beyond."
            )
            own[:] = np.interp(AGES, given, own[given])
    return Factors(values)


def estimated_factors(
    experience: pl.DataFrame, observed: pl.DataFrame, prior: Factors, note: Note
) -> Factors:
    """Poisson-gamma credibility: each sex's level against `prior`, then each band against that."""
    rows = _with_expected(experience, observed, prior, note)
    values, credibility = prior.values.copy(), np.zeros(SHAPE)
    errors, bands = np.zeros(len(SEXES)), AGES // BAND
    for at, sex in enumerate(SEXES):
        own = rows.filter(sex=sex)
        middle = np.minimum(own["age_from"].to_numpy() + own["width"].to_numpy() // 2, OPEN_AGE)
        deaths, expected = (
            np.bincount(middle // BAND, own[name].to_numpy(), bands[-1] + 1)
            for name in ("deaths", "expected")
        )
        _check_plausible(deaths.sum(), expected.sum(), PEOPLE[at])
        level = (deaths.sum() + DEATHS_FOR_LEVEL) / (expected.sum() + DEATHS_FOR_LEVEL)
        trust = expected.sum() / (expected.sum() + DEATHS_FOR_LEVEL)
        weight = level * expected + DEATHS_FOR_BAND
        values[:, at] *= level * ((deaths + DEATHS_FOR_BAND) / weight)[bands]
        credibility[:, at] = (1 - DEATHS_FOR_BAND / weight)[bands]
        errors[at] = (deaths.sum() + DEATHS_FOR_LEVEL) ** -0.5
        note(
            f"The fund's {PEOPLE[at]} had {deaths.sum():,.0f} deaths where {expected.sum():,.1f} "
            f"were expected. At a credibility of {trust:.0%}, their level is {level:.3f}."
        )
    return Factors(values, credibility, errors)


def _check_plausible(deaths: float, expected: float, people: str) -> None:
    low, high = (ratio * expected for ratio in PLAUSIBLE)
    if not low - 4 * np.sqrt(low) <= deaths <= high + 4 * np.sqrt(high) + 3:
        raise UserError(
            f"The fund's {people} had {deaths:,.0f} deaths where the area's rates give "
            f"{expected:,.1f}. Check that deaths are persons, and exposures years lived."
        )


def _with_expected(
    experience: pl.DataFrame, observed: pl.DataFrame, prior: Factors, note: Note
) -> pl.DataFrame:
    """Within a group of ages, the fund is taken to be spread as the area is."""
    years = np.unique(observed["year"].to_numpy())
    wanted = experience["year"].fill_null(years[-1]).to_numpy()
    used = years[np.abs(wanted[:, None] - years).argmin(axis=1)]
    if experience["year"].has_nulls():
        note(f"The fund's deaths name no year, and are compared with the area's of {years[-1]}.")
    if (lacking := wanted != used).any():
        note(
            f"The area has no death rates for {year_ranges(np.unique(wanted[lacking]).tolist())}, "
            f"so the fund's deaths then are compared with "
            f"{year_ranges(np.unique(used[lacking]).tolist())}."
        )
    keys = ["year", "sex", "age_from", "age_to"]
    cells = (
        experience.with_columns(pl.col("age_from", "age_to").clip(0, OPEN_AGE), year=used)
        .group_by(keys)
        .agg(pl.sum("deaths", "exposure"))
    )
    sexes = (observed["sex"] == SEXES[1]).to_numpy().astype(int)
    area = observed.select(
        "year",
        "sex",
        "age",
        rate=pl.col("rate") * prior.values[observed["age"].to_numpy(), sexes],
        weight=pl.col("exposure").fill_null(1) + 1e-9,
    )
    weight = pl.col("weight")
    rates = (
        cells.join(area, on=["year", "sex"])
        .filter(pl.col("age").is_between("age_from", "age_to"))
        .group_by(keys)
        .agg(rate=(pl.col("rate") * weight).sum() / weight.sum())
    )
    if len(rates) < len(cells):
        ages = year_ranges(sorted(set(cells.join(rates, on=keys, how="anti")["age_from"])))
        note(f"The fund's deaths from age {ages} are left out, as the area has no rates there.")
    return (
        cells.join(rates, on=keys)
        .sort(keys)
        .with_columns(
            expected=pl.col("rate") * pl.col("exposure"),
            width=(pl.col("age_to") - pl.col("age_from")).clip(0, BAND),
        )
    )
