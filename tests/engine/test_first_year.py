"""Totals can be right while the ages are wrong, so the first forecast year is checked by age."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.core.surface import Surface
from engine import made_up

STARTING_FROM_RECENT_RATES = ["default-2026", "naive", "vanella-deschermeier-2020", "vanella-2017"]


def last_observed(table, column):
    return Surface.from_frame(made_up.tables("DEMO")[table], column).values[..., -1]


@pytest.mark.parametrize("name", ["default", *STARTING_FROM_RECENT_RATES])
def test_fertility_by_age_continues_the_observed(name):
    fertility = made_up.simulation(name).block(0).fertility
    forecast = np.median(fertility.rates[:, :, 0].sum(axis=1), axis=-1)
    ages = np.arange(18, 45)
    observed = last_observed("fertility_rates", "asfr")[ages - made_up.MOTHERS[0], 0]
    assert_allclose(forecast[ages - fertility.first_age], observed, rtol=0.1)


@pytest.mark.parametrize("name", STARTING_FROM_RECENT_RATES)
def test_mortality_by_age_continues_the_observed(name):
    forecast = np.median(made_up.simulation(name).block(0).mortality.rates[:, :, 0], axis=-1)
    assert_allclose(forecast[2:95], last_observed("mortality_rates", "rate")[2:95], rtol=0.15)


def test_default_departs_from_the_observed_only_where_deaths_are_few():
    forecast = np.median(made_up.simulation("default").block(0).mortality.rates[:, :, 0], axis=-1)
    observed, deaths = (last_observed("mortality_rates", name) for name in ("rate", "deaths"))
    chance = 2 / np.sqrt(5 * deaths)  # of five years' deaths, within which it borrows a standard
    assert (np.abs(forecast / observed - 1) < np.maximum(0.15, chance))[2:95].all()
