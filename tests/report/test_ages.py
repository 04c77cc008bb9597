"""The charts by age, by nationality and by maturity, against the stored rows."""

import shutil

import numpy as np
import pytest
from pytest import approx

from cohortcast.sim.service import Request, simulate
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.report import write_report
from report.pages import RUN, Page

DRAWN = "lower_95", "y", "upper_95"


@pytest.fixture(scope="module")
def page(latest):
    return Page(latest)


def numbers(db, sql, *values):
    with reading(db) as connection:
        return np.ravel(connection.execute(sql, values).fetchall())


def shown(page, title, option, label):
    frame = page.figures(title)[0]["control"]["options"].index(str(option))
    return page.series(title, label).filter(frame=frame)


@pytest.mark.parametrize(
    ("by_age", "over_time", "label", "view", "column"),
    [
        ("Death rates of men by age", "Death rate at one age", "Men", "mortality_rates", "asmr"),
        ("Fertility by mother's age", "Fertility at one age", "Median", "fertility_rates", "asfr"),
    ],
)
def test_rates_are_drawn_by_age_and_over_time(
    page, warehouse, jump_off, by_age, over_time, label, view, column
):
    cell, year = "age = 40 and year = ?" + " and sex = 'male'" * (label == "Men"), jump_off + 11
    sql = f"select lower_95, median, upper_95 from forecast_{view} where run = ? and {cell}"
    expected = approx(1000 * numbers(warehouse, sql, RUN, year), rel=1e-5)
    assert shown(page, by_age, year, "Median").filter(x=40).select(DRAWN).row(0) == expected
    assert shown(page, over_time, 40, label).filter(x=year).select(DRAWN).row(0) == expected
    for past in (jump_off - 1, jump_off - 31):
        sql = f"select 1000 * {column} from {view} where geo = 'DEMO' and {cell}"
        drawn = shown(page, by_age, year, f"Observed in {past}").filter(x=40)["y"].to_list()
        assert drawn == approx(numbers(warehouse, sql, past), rel=1e-5)


def test_migrants_by_age_add_up_to_their_group(page, warehouse, jump_off):
    group = "sex = 'female' and {} between 18 and 24"
    past = shown(page, "Net migration of one age group", "Women, aged 18 to 24", "Observed")
    sql = "select sum(net_migrants) from net_migration where geo = 'DEMO' and year = ? and "
    assert past["y"][-1] == approx(numbers(warehouse, sql + group.format("age"), past["x"][-1]))
    label = page.figures("Net migration by age")[0]["key"][1]["label"]
    steps = shown(page, "Net migration by age", "Women", label)
    sql = "select median from forecast_migration where run = ? and year = ? and "
    [median] = numbers(warehouse, sql + group.format("age_from"), RUN, int(label[-4:]))
    assert steps.filter(steps["x"].is_between(18, 24))["y"].sum() == approx(median, rel=1e-4)


def test_the_yield_curve_is_that_of_the_public_view(page, warehouse, jump_off):
    sql = """
        select lower_95, median, upper_95 from yield_curves
        where run = ? and year = ? and maturity = 10
    """
    drawn = shown(page, "Yield curve", jump_off + 12, "Median").filter(x=10).select(DRAWN).row(0)
    assert drawn == approx(100 * numbers(warehouse, sql, RUN, jump_off + 12), rel=1e-5)


@pytest.mark.long
def test_a_model_with_nationalities_draws_each(page, demo_warehouse, tmp_path):
    db, title = shutil.copy(demo_warehouse, tmp_path), "Net migration by nationality"
    simulate(db, Request(["DEMO"], "vanella-2017", horizon=2, trajectories=20, summaries_only=True))
    write_report(db, [], tmp_path / "page.html")
    own = Page(tmp_path / "page.html")
    factor = own.figures(title)[0]["params"]["number"]["factor"]
    sql = "select median from nationality_quantiles where nationality = 'national' order by year"
    drawn = own.series(title, "Own citizens")["y"].to_list()
    assert drawn == approx(factor * numbers(db, sql), rel=1e-5)
    assert len(own.series(title, "Observed, own citizens")) > 10
    assert len(own.figures("Net migration by age")[0]["control"]["options"]) == 2 * 7
    assert title not in page.titles
