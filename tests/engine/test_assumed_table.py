"""Assumptions given as a table of future years."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cohortcast.sim.core.life_table import chances_of_dying
from cohortcast.sim.engine import calibration
from cohortcast.sim.engine.assumed_table import interpret
from cohortcast.sim.engine.executor import open_executor
from cohortcast.sim.engine.given import Given
from cohortcast.warehouse.errors import UserError
from engine import made_up

SCHEMA = {
    "year": pl.Int32, "measure": pl.String, "sex": pl.String,
    "age_from": pl.Int32, "age_to": pl.Int32, "value": pl.Float64,
}  # fmt: skip


@pytest.fixture(autouse=True)
def pilot_of_two_blocks(monkeypatch):
    monkeypatch.setattr(calibration, "PILOT_TRAJECTORIES", 500)


def row(year, measure, value, sex="all", ages=(None, None)):
    return year, measure, sex, *ages, value


def table(*rows, observed=None):
    past = made_up.past()
    interpreted = interpret(pl.DataFrame(rows, SCHEMA, orient="row"), past, observed or Given())
    return interpreted, " ".join(note.text for note in past.notes)


def block(*rows, model="default", settings=(), **changes):
    simulation = replace(made_up.simulation(model, *settings), **changes)
    with open_executor() as executor:
        return calibration.under_assumptions(simulation, [], executor, table(*rows)[0]).block(0)


@pytest.mark.parametrize(
    ("measure", "sex", "name", "first", "last"),
    [
        ("tfr", "all", "tfr", 1.5, 2.0),
        ("e0", "male", "e0_male", 80, 85),
        ("e65_female", "all", "e65_female", 24, 29),
        ("net_migrants", "all", "net_migrants", 0, -5000),
    ],
)
def test_a_path_holds_in_every_trajectory_and_gaps_are_straight(measure, sex, name, first, last):
    values = block(row(2022, measure, first, sex), row(2027, measure, last, sex)).indicators()[name]
    assert_allclose(
        values[2:8], np.linspace([first] * 250, last, 6), atol=0.1 if last < 0 else 1e-3
    )
    assert_allclose(
        values[:2], made_up.simulation("default").block(0).indicators()[name][:2], rtol=1e-5
    )
    assert values[8].std() > 0


@pytest.mark.parametrize(("process", "lasting"), [("random_walk", 1), ("ar1", 0.5)])
def test_after_its_end_a_path_fades_as_the_models_own_departures_do(process, lasting):
    index = f"process='{process}', pin={{sigma=0.05{', ar1=0.5, mean=1.6' * (lasting < 1)}}}"
    settings = ("fertility.index=unset", f"fertility.index={{{index}}}")
    own = block(row(2025, "tfr", 2.5), model="naive", settings=settings).indicators()["tfr"]
    free = np.median(made_up.simulation("naive", *settings).block(0).indicators()["tfr"], axis=1)
    assert np.median(own[6]) - free[6] == pytest.approx(lasting * (2.5 - free[5]), abs=0.09)
    assert own[6].std() == pytest.approx(0.05, rel=0.15)


def test_rates_and_migrants_by_age_give_a_projection_that_can_be_done_by_hand():
    rows = [
        one
        for year in (2020, 2039)
        for one in (
            row(year, "asmr", 0.02, ages=(0, None)),
            row(year, "asfr", 0.1, ages=(25, 34)),
            row(year, "immigrants", 3000, ages=(50, 54)),
            row(year, "emigrants", 1000, ages=(50, 54)),
        )
    ]
    central = block(*rows, is_central=True)
    values, cells = central.indicators(), central.projection.population[..., 0]
    assert_allclose(values["tfr"], 1.0, rtol=1e-5)
    assert_allclose(values["e65_male"], 1 / 0.02, rtol=1e-3)
    assert_allclose(values["net_migrants"], 2000, rtol=1e-5)
    assert_allclose(cells[52, :, 1], cells[51, :, 0] * 0.99 / 1.01 + 200, rtol=1e-5)
    assert_allclose(values["births"][0], 0.1 * cells[25:35, 0, :2].mean(axis=1).sum(), rtol=1e-5)


def test_a_chance_of_dying_becomes_the_rate_that_gives_it():
    dying = chances_of_dying(block(row(2020, "qx", 0.3, "male", (80, 84))).mortality.rates)
    assert_allclose(1 - np.prod(1 - dying[80:85, 1, 0], axis=0), 0.3, rtol=1e-5)
    free = chances_of_dying(made_up.simulation("default").block(0).mortality.rates)
    assert_array_equal(dying[80, 0, 0], free[80, 0, 0])


def test_an_open_group_of_mothers_is_as_wide_as_the_others():
    groups = {(0, 19): 0.01, (20, 24): 0.1, (25, 29): 0.2, (30, None): 0.02}
    assumed, _ = table(*(row(2020, "asfr", rate, ages=ages) for ages, rate in groups.items()))
    assert assumed.by_age.asfr[0].sum() == pytest.approx(5 * sum(groups.values()))


def test_migrants_may_be_given_by_sex_at_some_ages_only():
    adults = {"female": 10_000, "male": 12_000, "all": 22_000}
    assumed, _ = table(
        row(2020, "net_migrants", 5000, ages=(0, 14)),
        *(row(2020, "net_migrants", value, sex, (15, 64)) for sex, value in adults.items()),
    )
    assert assumed.by_age.migrants[0].sum(axis=0) == pytest.approx([12_500, 14_500])


def test_what_goes_unused_is_named():
    rows = [row(year, "tfr", 2) for year in (2019, 2020, 2021, 2024)]
    assumed, notes = table(*rows, observed=Given(asfr={0: np.zeros(111)}))
    assert list(assumed.indicators["tfr"]) == [1, 2, 3, 4]
    for words in ("1 value from before", "2020 gives way", "straight line in 2022-2023"):
        assert words in notes


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(2010, "tfr", 2)], "no value for 2020 or later"),
        ([row(2030, "tfr", 1550)], "from 0 to 10"),
        ([row(2030, "births", 9)], "'births' without ages cannot be assumed"),
        ([row(2030, "e0", 80)], "'e0' without ages cannot be assumed"),
        ([row(2030, "immigrants", 9)], "both immigrants and emigrants"),
        ([row(2030, "net_migrants", 9, "male")], "male only"),
        ([row(2030, "asfr", 90, ages=(30, 30))], "not per 1,000"),
        ([row(2030, "asmr", 12, ages=(70, 70))], "not per 1,000"),
        ([row(2030, "asfr", 0.1, ages=(30, 34)), row(2030, "asfr", 0.1, ages=(34, 34))], "age 34"),
        (
            [row(2030, "net_migrants", 900), row(2030, "net_migrants", 500, ages=(20, 29))],
            "sum to 500 by age",
        ),
    ],
)
def test_a_wrong_table_is_explained(rows, message):
    with pytest.raises(UserError, match=message):
        table(*rows)
