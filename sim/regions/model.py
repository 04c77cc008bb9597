"""Fitting the regions: their shares at the last stock, and how each differs from the country."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import (
    AGE,
    AGE_KNOTS,
    NEWBORN,
    TINY,
    a_year_older,
    bands,
    ramps,
    shares_of,
)
from cohortcast.sim.regions.dynamics import Rates, aged, move, persons_in, remove_dead
from cohortcast.sim.regions.factors import at_common_level, counted_events, shrunk_factors
from cohortcast.sim.regions.history import Evidence, followed, interpolated
from cohortcast.sim.regions.moves import Moves, fit_moves, readable_years, usual_turnover
from cohortcast.sim.regions.settings import Settings

MOTHERS, DYING, MOVING = ramps([20, 27, 33, 39]), ramps([40, 70, 85, 100]), ramps([8, 20, 30, 60])
LIFE_STAGES = bands([0, 18, 30, 65])
LEAST_TURNOVER = 1 / 3  # of the usual: people also leave the country, and tables lack some flows
PRIOR_YEARS = 3
USUAL_AGE_SPREAD = 0.3


@dataclass(frozen=True)
class RegionalModel:
    geos: Sequence[str]
    year: int  # of the last stock
    shares: Floats  # [region, cell], on its 1 January
    fertility: Floats  # [region, cell], factors on the country's rates
    mortality: Floats
    fertility_error: Floats  # [region], the standard error of the logarithm
    mortality_error: Floats
    moves: Moves
    volatility: Floats  # [region], of the yearly net migration rate
    spread: float  # how far the regions' mean net migration rates lie apart
    spread_by_age: Floats  # [knot], the same beyond that, as a part of the movers
    traits: Floats  # [region, trait], rows of length 1 that are close for like regions
    is_read: NDArray[np.bool_]  # [past year, region]: whether its change counted as migration
    is_step: NDArray[np.bool_]  # likewise: too large to be that
    settings: Settings


def fit_regions(evidence: Evidence, rates: Rates, settings: Settings) -> RegionalModel:
    """`rates` are the standard against which the regions' births and deaths are measured."""
    shares = interpolated(evidence)
    model = _fit(evidence, shares, rates, settings)
    if evidence.is_complete or len(evidence.years) == 1:
        return model

    def advance(now: Floats, at: int) -> Floats:
        country = evidence.country[at]
        births = shares_of(persons_in(now * model.fertility, country * rates.fertility), -1)
        later = aged(now, country, births)
        remove_dead(later, model.mortality, rates.risks)
        pull = (persons_in(now, country) / country.sum()) ** settings.size_elasticity
        move(later, model.moves.leaving, model.moves.lasting * pull[:, None])
        return later

    return _fit(evidence, followed(evidence, shares[0], advance), rates, settings)


def _fit(evidence: Evidence, shares: Floats, rates: Rates, settings: Settings) -> RegionalModel:
    country, years = evidence.country, evidence.years[:-1]
    if not years:  # a single stock stands for a year in which nothing is known to happen
        shares, country = np.repeat(shares, 2, axis=0), np.repeat(country, 2, axis=0)
    persons = shares * country[:, None]
    sizes = persons.sum(axis=2) + TINY
    vital = settings.vital_half_life, settings.events_for_own_level

    expected: Floats = persons[:-1] * rates.fertility
    births = _births(counted_events(evidence.births, years, expected), expected, persons[1:])
    fertility = shrunk_factors(births, at_common_level(expected, births), MOTHERS, *vital)

    expected = a_year_older(persons[:-1])
    expected[..., NEWBORN] = persons[1:][..., NEWBORN]
    expected *= rates.risks
    deaths = counted_events(evidence.deaths, years, expected)
    mortality = shrunk_factors(deaths, at_common_level(expected, deaths), DYING, *vital)

    turnover = usual_turnover(sizes[-1], settings)
    expected = persons[:-1] * turnover
    moves = settings.moves_for_good * counted_events(evidence.moves, years, expected)
    turnover *= np.maximum(shrunk_factors(moves, expected, MOVING, *vital)[0], LEAST_TURNOVER)

    before = aged(shares[:-1], country[:-1], shares_of(births.sum(axis=2), -1))
    remove_dead(before, mortality[0], rates.risks)
    net_rates = persons_in(shares[1:] - before, country[1:]) / sizes[:-1]
    is_read, is_step = readable_years(evidence, net_rates[: len(years)])
    readable = is_read.copy() if years else np.zeros_like(net_rates, bool)
    # The years before a step are put on the footing of those after it.
    footing = np.cumprod(np.where(readable, 1, 1 + net_rates)[::-1], axis=0)[::-1]
    before, after = before * footing[..., None], shares[1:] * footing[..., None]
    relative_sizes = shares_of(sizes[:-1], -1) * footing
    if (is_blind := ~readable.any(axis=0)).any():
        for own, standing in zip((before, after), _in_place(shares[-1], country[-1]), strict=True):
            own[-1, is_blind] = standing[is_blind]
        readable[-1, is_blind] = True
    flows = fit_moves(before, after, country[1:], relative_sizes, readable, turnover, settings)

    read = np.ma.masked_array(net_rates[: len(years)], ~is_read)
    swings = np.ma.filled(read - read.mean(axis=0), 0) if years else np.zeros_like(net_rates)
    gains = ((after - before) * readable[..., None]).sum(axis=0) * country[-1]
    gains /= np.maximum(readable.sum(axis=0), 1)[:, None]
    by_chance = 2 * (persons[-1] * turnover).sum(axis=1) / sizes[-1] ** 2
    return RegionalModel(
        evidence.geos,
        evidence.years[-1],
        shares[-1],
        fertility[0],
        mortality[0],
        fertility[1],
        mortality[1],
        flows,
        _volatility(swings, evidence, is_read, by_chance, settings),
        *_spreads(gains, persons[-1], turnover, settings),
        _traits(swings, persons[-1], net_rates),
        is_read,
        is_step,
        settings,
    )


def _births(counted: Floats, expected: Floats, persons: Floats) -> Floats:
    """Where births were not counted, the infants of the next 1 January stand for them."""
    infants = persons[..., NEWBORN].sum(axis=2)
    is_counted = ~np.isnan(counted[..., 0])
    matching = (np.nansum(counted, axis=(1, 2)) + 1) / ((infants * is_counted).sum(axis=1) + 1)
    level = infants * matching[:, None] / (expected.sum(axis=2) + TINY)
    return np.where(is_counted[..., None], counted, expected * level[..., None]).astype(np.float32)


def _in_place(shares: Floats, country: Floats) -> tuple[Floats, Floats]:
    """Shares before and after the moves that keep the young in their places, with no net gain.

    It is all that can be told of migration from a single stock.
    """
    before = aged(shares, country, shares[:, 0])
    change = (shares - before) * (AGE >= 15) * (AGE <= 35)
    gain = persons_in(change, country) / (persons_in(before, country) + TINY)
    return before, before * (1 - gain[..., None]) + change


def _volatility(
    swings: Floats,
    evidence: Evidence,
    is_read: NDArray[np.bool_],
    by_chance: Floats,
    settings: Settings,
) -> Floats:
    """Beyond chance. A region's own record is blended with that of all, and that with the usual."""
    # Years between two stocks are interpolated, and so say nothing of their own.
    years = np.maximum((is_read & evidence.is_counted[1:]).sum(axis=0) - 1, 0)
    own = np.maximum(
        (swings**2).sum(axis=0) / np.maximum(is_read.sum(axis=0) - 1, 1) - by_chance, 0
    )
    prior = PRIOR_YEARS * settings.usual_volatility**2
    common = (years.mean() * own.mean() + prior) / (years.mean() + PRIOR_YEARS)
    weight = years / (years + 3 * PRIOR_YEARS)
    volatility: Floats = np.sqrt(weight * own + (1 - weight) * common).astype(np.float32)
    return volatility


def _spreads(
    gains: Floats, persons: Floats, turnover: Floats, settings: Settings
) -> tuple[float, Floats]:
    """Where regions have gone very different ways, each can still go a very different way.

    All three are [region, cell]. The usual spread counts as one region more.
    """
    movers, count = persons * turnover + TINY, len(gains)
    rates = gains.sum(axis=1) / (persons.sum(axis=1) + 1)
    spread = np.sqrt(((rates**2).sum() + settings.usual_volatility**2) / count)
    beyond = gains - movers * (gains.sum(axis=1) / movers.sum(axis=1))[:, None]
    by_age = (beyond @ AGE_KNOTS.T) / (movers @ AGE_KNOTS.T + 10)
    return float(spread), np.sqrt(((by_age**2).sum(axis=0) + USUAL_AGE_SPREAD**2) / count)


def _traits(swings: Floats, persons: Floats, net_rates: Floats) -> Floats:
    """Regions are alike in the ups and downs of their past, and in their ages, size and growth."""
    stages = shares_of(persons @ LIFE_STAGES.T, -1)
    features = np.column_stack([stages, np.log1p(persons.sum(axis=1)), np.median(net_rates, 0)])
    features = (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-6)
    return _unit(np.column_stack([_unit(swings.T), _unit(features)]))


def _unit(rows: Floats) -> Floats:
    scaled: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + TINY)
    return scaled.astype(np.float32)
