"""Net migrants that are observed or assumed take the place of the model's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.components.migration import AGE_GROUP_STARTS
from engine import made_up

HORIZON = 4


@pytest.fixture(params=["default", "haerdle-2009", "vanella-deschermeier-2020", "muns-2015"])
def block(request):
    return made_up.simulation(request.param, horizon=HORIZON).block(0)


def cells(paths, block):
    population = block.projection.population
    return np.stack([paths.in_year(at, population[:, :, at]) for at in range(HORIZON)], axis=2)


def groups(paths, block):
    population = block.projection.population[:, :, :-1]
    return block.model.migration.by_age_group(paths, population).sum(axis=2)


def test_a_total_holds_in_its_year_and_leaves_the_others_to_the_model(block):
    paths = block.migration.with_totals(np.array([90_000, np.nan, -20_000, np.nan]))
    given = cells(paths, block)
    assert_allclose(given[:, :, 0].sum(axis=(0, 1)), 90_000, rtol=1e-5)
    assert_allclose(given[:, :, 2].sum(axis=(0, 1)), -20_000, rtol=1e-4)
    assert_array_equal(given[:, :, 1::2], cells(block.migration, block)[:, :, 1::2])
    assert_allclose(groups(paths, block), np.add.reduceat(given, AGE_GROUP_STARTS), atol=0.1)


def test_the_total_that_the_model_drew_gives_the_ages_that_it_drew(block):
    drawn = cells(block.migration, block)[..., 0]
    paths = block.migration.with_totals(drawn.sum(axis=(0, 1)))
    assert_allclose(cells(paths, block)[..., 0], drawn, atol=0.01)


def test_migrants_by_age_and_sex_come_before_a_total(block):
    by_age = np.full((111, 2, HORIZON), np.nan)
    by_age[..., 1] = 0
    by_age[70, 0, 1] = 500
    paths = block.migration.with_totals(np.full(HORIZON, 1000)).with_cells(by_age)
    assert_allclose(cells(paths, block).sum(axis=(0, 1))[:, 0], [1000, 500, 1000, 1000], atol=0.1)
    assert_allclose(groups(paths, block)[:, 0, 1, 0], [0, 0, 0, 0, 0, 500], atol=0.01)
