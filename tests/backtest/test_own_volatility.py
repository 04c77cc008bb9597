"""The parts of the structural process that migration adds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.crises import draw_aftermath, draw_crises
from cohortcast.sim.indices.own_volatility import OwnStateSpace
from cohortcast.sim.indices.state_space import StateSpace
from cohortcast.sim.spec.index import StructuralSpec
from cohortcast.sim.spec.volatility import REFERENCE_SIZE, Crises, OwnVolatility

SPEC = StructuralSpec(
    slow_persistence=0.9, slow_sd=2, swing_persistence=0.5, swing_sd=3, noise_sd=1, adaptation=1
)


def model(population=REFERENCE_SIZE, **keys):
    return OwnStateSpace(SPEC, OwnVolatility(typical_change=4, **keys), population)


def last(model, values):
    return model.filter(2000, np.array(values, float)).at(slice(-1, None))


def test_an_area_with_typical_changes_has_the_forecast_of_the_plain_model():
    origin = last(model(), [0, 4, 0, 4, 8])
    assert origin.variance_ratios == pytest.approx(1)
    own, plain = (one.forecast(origin, 9) for one in (model(), StateSpace(SPEC)))
    assert_allclose(own[0], plain[0])
    assert_allclose(own[1], plain[1])


def test_a_year_s_change_and_level_are_weighed_against_the_prior():
    origin = last(model(level_share=0.5, prior_years=2), [2, 8])
    assert origin.variance_ratios == pytest.approx((2 + (6**2 + 4**2) / 4**2) / 3)


def test_volatility_returns_to_what_is_usual_for_the_size():
    small = model(2_275_000, size_exponent=0.5, persistence=0.8)  # a quarter, with the floor
    _, covariance = small.forecast(last(small, [0, 20] * 10), 120)
    stationary = 2**2 / (1 - 0.9**2) + 3**2 / (1 - 0.5**2) + 1
    assert covariance[0, -1, -1] == pytest.approx(4 * stationary, rel=1e-4)
    assert covariance[0, 5, 5] > 1.2 * covariance[0, -1, -1]


def crises(years, block=0):
    spec = Crises(chance=0.1, size=10, spread=0.3)
    return draw_crises(spec, REFERENCE_SIZE, Streams(1, "DEMO", block), "index", years)


def test_crises_come_by_their_chance_and_size_and_halve():
    paths = np.hstack([crises(100, block) for block in range(4)])
    onsets = paths[1:] - paths[:-1] / 2
    sizes = onsets[np.abs(onsets) > 1e-4]
    assert len(sizes) / onsets.size == pytest.approx(0.1, abs=0.003)
    assert np.mean(sizes > 0) == pytest.approx(0.5, abs=0.015)
    assert sizes.std() == pytest.approx(10 * np.exp(0.3**2), rel=0.03)


def test_a_longer_horizon_keeps_the_earlier_crises():
    assert_array_equal(crises(30)[:10], crises(10))


def test_those_who_fled_may_return_or_be_joined_unless_they_are_back():
    def total(shocks):
        spec, streams = Crises(chance=0, size=1, aftermath=0.5), Streams(1, "DEMO", 0)
        return draw_aftermath(spec, np.array(shocks), streams, "index", 80).sum(axis=0)

    assert total([0, -100, 0]).std() == pytest.approx(0.5 * 85, rel=0.1)
    assert_allclose(total([0, -100, 85]), 0, atol=1e-9)
