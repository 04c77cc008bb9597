"""Runs that follow what was observed after the jump-off."""

import shutil

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

import cohortcast
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.engine.latest import fit_to_all_known
from cohortcast.sim.engine.simulation import Simulation
from engine import made_up
from spec_text import load_spec

JUMP_OFF = 2017  # three years before the made-up data end
YEAR = pl.col("year")


def total(indicator):
    rows = made_up.tables("DEMO")["yearly_totals"].filter(indicator=indicator)
    return rows.filter(YEAR >= JUMP_OFF).sort("year")["value"].to_numpy()


def forecast(model="default", *, horizon=10, may_read_later=True, **changes):
    def fetch(query):
        frame = changes.get(query.table, lambda same: same)(made_up.tables("DEMO")[query.table])
        if query.table == "population":
            return frame.with_columns(year=JUMP_OFF)
        is_flow = query.table not in ("productivity_growth", "real_wage_growth")
        if not (query.with_later and is_flow) or query.table == "residual_migration":
            frame = frame.filter(YEAR < JUMP_OFF)
        return within(frame, query.window)

    past = Observations("DEMO", JUMP_OFF, fetch, may_read_later=may_read_later)
    fitted = fit_to_all_known(load_spec(model, "DEMO"), past)
    notes = " ".join(note.text for note in past.notes)
    return Simulation(fitted, horizon, 1).block(0).indicators(), notes


@pytest.mark.parametrize("model", ["default", "textbook", "vanella-deschermeier-2020"])
def test_observed_years_hold_in_every_trajectory_and_the_books_balance(model):
    values, notes = forecast(model)
    for name in ("births", "deaths", "net_migrants", "tfr", "e0_female", "e0_male"):
        assert_allclose(values[name][:3], np.tile(total(name)[:, None], 250), rtol=1e-4)
        assert values[name][3].std() > 0
    flows = values["births"] - values["deaths"] + values["net_migrants"]
    assert_allclose(np.diff(values["population"], axis=0), flows, atol=20)
    assert "fertility in 2017-2019, mortality in 2017-2019, migration in 2017-2019" in notes


def test_the_forecast_goes_on_from_the_last_observed_year():
    def halved(frame):
        return frame.with_columns(pl.col("asfr") * pl.when(YEAR >= JUMP_OFF).then(0.5).otherwise(1))

    values, _ = forecast("haerdle-2009", fertility_rates=halved)
    assert np.median(values["tfr"][3]) < 0.7 * total("tfr")[-1]


def test_a_run_may_end_before_the_observations_do():
    assert_allclose(forecast(horizon=1)[0]["tfr"], total("tfr")[0], rtol=1e-4)


@pytest.mark.parametrize(("model", "may"), [("default", False), ("default-2026", True)])
def test_a_chosen_jump_off_and_the_first_default_read_nothing_later(model, may):
    values, notes = forecast(model, may_read_later=may)
    assert values["tfr"][0].std() > 0
    assert "as observed" not in notes


def test_years_known_only_as_totals_get_rates_that_give_them():
    def with_twice_the_deaths(frame):
        is_later = YEAR >= JUMP_OFF
        frame = frame.filter(~is_later | pl.col("indicator").is_in(["births", "deaths"]))
        twice = pl.when(is_later & (pl.col("indicator") == "deaths")).then(2).otherwise(1)
        return frame.with_columns(pl.col("value") * twice)

    def earlier(frame):
        return frame.filter(YEAR < JUMP_OFF)

    values, notes = forecast(
        yearly_totals=with_twice_the_deaths, mortality_rates=earlier, fertility_rates=earlier
    )
    assert_allclose(values["deaths"][:3, 0], 2 * total("deaths"), rtol=1e-5)
    assert_allclose(values["births"][:3, 0], total("births"), rtol=1e-5)
    assert_allclose(values["tfr"][0], total("tfr")[0], rtol=0.02)
    # Under Gompertz's law with a slope of 0.1, twice the rates cost ln(2) / 0.1 years.
    assert total("e0_female")[0] - values["e0_female"][0, 0] == pytest.approx(7.5, abs=1.5)
    assert "Only totals are loaded for 2017-2019" in notes


def test_germany_starts_from_what_its_warehouse_holds(real_warehouse, tmp_path):
    house = cohortcast.Warehouse(shutil.copy(real_warehouse, tmp_path))
    run = house.simulate("DEU", trajectories=250, horizon=5)
    tfr, deaths = run.quantiles("tfr"), run.quantiles("deaths")
    for bound in ("lower_95", "upper_95"):
        assert tfr[bound][:2].to_list() == pytest.approx([1.456, 1.385], abs=5e-4)
        assert deaths[bound][0] == pytest.approx(1_066_341)
    summary = run.summary()
    assert "fertility in 2022-2023, mortality in 2022" in summary.notes[0]
    assert "not that of the law in force, which `Warehouse.policy_list` shows" in summary.footnote
    assert "the bounds of the intervals are rough" in summary.footnote
    assert house.repeat(run, run="again").trajectories().equals(run.trajectories())

    late = house.simulate("DEU", central=True, horizon=5, assume={"tfr": {2022: 1.9}})
    assert late.quantiles("tfr")["median"][1:].to_list() == pytest.approx(
        [1.385, *[1.9] * 3], abs=1e-3
    )

    blind = house.simulate("DEU", model="default-2026", jump_off=2022, trajectories=250, horizon=5)
    [missed] = [note for note in blind.summary().notes if "fertility rate" in note]
    assert "outside the 95% interval" in missed
    assert "1.46 in 2022" in missed
