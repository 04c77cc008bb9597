import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.engine import calibration
from cohortcast.sim.engine.assumptions import check_assumptions
from cohortcast.sim.engine.executor import open_executor
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import parse_assumed
from engine import made_up

IN_2030 = 2030 - made_up.JUMP_OFF


@pytest.fixture(autouse=True)
def pilot_of_one_block(monkeypatch):
    monkeypatch.setattr(calibration, "PILOT_TRAJECTORIES", 250)


def block(name, *texts, settings=()):
    simulation = made_up.simulation(name, *settings)
    assumptions = check_assumptions(parse_assumed(texts), made_up.JUMP_OFF, simulation.horizon)
    with open_executor() as executor:
        return calibration.under_assumptions(simulation, assumptions, executor).block(0)


@pytest.mark.parametrize("name", ["default", "vanella-2017", "muns-2015"])
def test_a_bare_value_holds_in_every_year_and_trajectory(name):
    fixed = {"net_migrants": 20_000, "tfr": 2.1, "e0_female": 90, "e65_male": 15}
    values = block(name, *(f"{key}={value}" for key, value in fixed.items())).indicators()
    for indicator, value in fixed.items():
        assert_allclose(values[indicator], value, rtol=1e-4)


@pytest.mark.parametrize(
    ("indicator", "value"), [("tfr", 1.9), ("net_migrants", -5000), ("e0_male", 84)]
)
def test_a_dated_value_moves_the_median_and_keeps_the_spread(indicator, value):
    base = block("haerdle-2009").indicators()
    moved = block("haerdle-2009", f"{indicator}={value}@2030").indicators()
    shift = moved[indicator] - base[indicator]
    assert np.median(moved[indicator][IN_2030]) == pytest.approx(value, rel=1e-4)
    assert_allclose(shift, shift[:, :1] + 0 * shift, atol=1e-3 * abs(shift).max())
    assert_allclose(shift[: IN_2030 + 1, 0] / shift[IN_2030, 0], np.arange(1, 12) / 11, atol=1e-3)
    for other in {"tfr", "net_migrants", "e0_male", "e0_female"} - {indicator}:
        assert_array_equal(moved[other], base[other])


def test_the_median_passes_through_each_dated_value_and_stays_at_the_last():
    medians = np.median(
        block("haerdle-2009", "tfr=1.9@2030", "tfr=1.2@2025").indicators()["tfr"], 1
    )
    assert_allclose(medians[[5, IN_2030, -1]], [1.2, 1.9, 1.9], rtol=1e-4)


def test_migration_per_head_reaches_its_median_despite_the_feedback():
    moved = block("haerdle-2009", "net_migrants=300000@2030", settings=["migration.per_head=true"])
    assert_allclose(np.median(moved.projection.net_migrants[IN_2030:], axis=1), 300_000, rtol=1e-3)


def test_zero_migration_moves_nobody_at_any_age():
    closed = block("haerdle-2009", settings=["migration.data=none"]).projection.population
    assert_array_equal(block("haerdle-2009", "net_migrants=0").projection.population, closed)


@pytest.mark.parametrize("text", ["net_migrants=1000", "net_migrants=90000@2030"])
def test_nationalities_add_up_to_the_assumed_total(text):
    moved = block("vanella-deschermeier-2020", text)
    groups = moved.model.migration.by_age_group(moved.migration, np.ones(1))
    assert_allclose(groups.sum(axis=(0, 1, 2)), moved.projection.net_migrants, atol=1)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["tfr=1,6"], "decimal point"),
        (["tfr=1,6@2030"], "mean tfr=1.6@2030"),
        (["tfr=1550"], "mean 1.55"),
        (["e65_male=85"], "mean 20"),
        *(
            ([f"net_migrants=-{text}"], r"mean net_migrants=-200000\?")
            for text in ("200.000", "200,000", "200'000", "200k", "0.2", "0,2m")
        ),
        (["tfr"], "INDICATOR=VALUE"),
        (["net_migration=0"], "Did you mean 'net_migrants'"),
        (["tfr=16"], "from 0 to 10"),
        (["tfr=1.6@2070"], "2020-2069"),
        (["tfr=1.6", "tfr=1.7@2030"], "contradict"),
        (["e0_male=85", "e65_male=20"], "not both"),
    ],
)
def test_a_wrong_assumption_is_explained(texts, message):
    with pytest.raises(UserError, match=message):
        check_assumptions(parse_assumed(texts), 2020, 50)
