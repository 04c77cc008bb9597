"""Censuses, mid-year stocks, small towns, life tables and years that are still to come."""

import numpy as np
import pytest

from observed.gaps import QX, THIS_YEAR, TOWN_ASMR
from observed.world import DEATHS, MIGRANTS, STOCKS, YEARS


def methods(cases, geo):
    return dict(cases.rows("select distinct year, method from population where geo = ?", geo))


def migration_totals(cases, geo):
    return dict(cases.rows("select year, net_migrants from migration_totals where geo = ?", geo))


@pytest.mark.parametrize("size", [2_000, 10_000])
def test_closed_old_ages_have_the_deaths_that_occurred(cases, size):
    [(occurred, implied)] = cases.rows(
        "select sum(deaths), sum(asmr * exposure) from mortality_rates "
        "where starts_with(geo, ?) and is_closed and age >= 80",
        f"TOWN{size}-",
    )
    assert occurred > size / 4
    assert implied == pytest.approx(occurred, rel=0.03)


@pytest.mark.parametrize("size", [2_000, 10_000])
def test_a_towns_life_expectancy_at_65_is_right_within_sampling_error(cases, size):
    fine = np.linspace(65, 130, 65_001)
    truth = np.trapezoid(
        np.exp(-np.cumsum(TOWN_ASMR[0, np.minimum(fine, 110).astype(int)]) / 1000), fine
    )
    sql = "select ex from life_tables where starts_with(geo, ?) and age = 65"
    found = np.ravel(cases.rows(sql, f"TOWN{size}-"))
    assert abs(found.mean() - truth) < 3 * found.std() / np.sqrt(found.size)


def test_between_censuses_each_cohort_is_recovered(cases):
    assert methods(cases, "COUNTED") == {
        2000: "published", **dict.fromkeys(range(2001, 2005), "interpolated"), 2005: "published"
    }  # fmt: skip
    for year in range(2001, 2005):
        found = cases.population("COUNTED", year)
        np.testing.assert_allclose(found[:, :100], STOCKS[year][:, :100], rtol=0.002)
    assert cases.warned_years("COUNTED", "Between censuses") == (2001, 2004)


@pytest.mark.parametrize("geo", ["COUNTED", "COUNTED-GROUPS", "COUNTED-ONCE", "JULY-CENSUS"])
@pytest.mark.parametrize(("name", "error"), [("tfr", 0.01), ("e0_male", 0.15)])
def test_every_year_of_births_and_deaths_gives_rates(cases, geo, name, error):
    assert cases.indicator(geo, name) == pytest.approx(cases.indicator("BASE", name), abs=error)


def test_a_carried_stock_is_an_exposure_but_no_population(cases):
    assert methods(cases, "COUNTED-ONCE") == {2000: "published"}
    assert cases.warned_years("COUNTED-ONCE", "a stock of another year") == (2001, 2004)
    assert cases.warned_years("COUNTED-GROUPS", "a stock of another year") == (2000, 2000)


def test_migration_between_censuses_is_a_total_without_ages(cases):
    expected = dict.fromkeys(YEARS, MIGRANTS.sum())
    assert migration_totals(cases, "COUNTED") == pytest.approx(expected, rel=0.005)
    assert cases.residuals("COUNTED") == cases.sources("net_migration", "COUNTED") == {}
    assert cases.warned_years("COUNTED", "two censuses leave unexplained") == (2000, 2004)


def test_published_totals_are_kept(cases):
    expected = dict.fromkeys(YEARS, MIGRANTS.sum())
    assert migration_totals(cases, "COUNTED-ONCE") == expected
    assert cases.indicator("COUNTED-ONCE", "net_migrants") == expected
    assert cases.indicator("COUNTED-TOTAL", "population")[2002] == pytest.approx(9_900_000)
    assert cases.indicator("COUNTED-RATES", "deaths")[2004] == 123_456


def test_rates_without_counts_also_bridge_two_censuses(cases):
    found = cases.population("COUNTED-RATES", 2003)
    np.testing.assert_allclose(found[:, :90], STOCKS[2003][:, :90], rtol=0.02)


def test_mid_year_stocks_give_1_january(cases):
    assert methods(cases, "JULY") == {
        **dict.fromkeys(range(2001, 2005), "interpolated"), 2005: "carried forward"
    }  # fmt: skip
    for year in range(2001, 2006):
        found = cases.population("JULY", year)
        assert found.sum() == pytest.approx(STOCKS[year].sum(), rel=1e-4)
        np.testing.assert_allclose(found[:, 10:90], STOCKS[year][:, 10:90], rtol=0.005)
    expected = dict.fromkeys(range(2001, 2004), MIGRANTS.sum())
    assert cases.residuals("JULY") == pytest.approx(expected, rel=0.01)
    assert cases.warned_years("JULY", "mean of the mid-year stocks") == (2001, 2004)
    assert cases.warned_years("JULY", "carried on by half a year") == (2005, 2005)


def test_the_stock_as_known_then_is_what_the_data_of_then_give(cases):
    known_then = cases.by_sex("persons_known_then", "population", "JULY", 2003)
    np.testing.assert_array_equal(known_then, cases.population("JULY-CUT", 2003))


def test_one_mid_year_stock_is_enough_with_the_events_of_the_year_before(cases):
    found = cases.population("JULY-ONCE", 2004).sum()
    assert found == pytest.approx(STOCKS[2004].sum() + MIGRANTS.sum() / 2, rel=1e-4)
    assert cases.warned_years("ESP", "Check the mid-year stock") == (2000, 2000)


def test_a_plan_is_never_shown_as_observed_even_for_its_years_that_have_passed(cases):
    assert max(cases.indicator("PLANNED", "tfr")) == THIS_YEAR - 3
    assert max(cases.sources("fertility_rates", "PLANNED")) == THIS_YEAR - 3
    assert cases.rows("from coverage where geo = 'PLAN-ONLY'") == []
    for geo in ("PLANNED", "PLAN-ONLY"):
        assert cases.warned_years(geo, "--assumptions") == (THIS_YEAR - 2, THIS_YEAR + 19)


def test_a_history_that_runs_into_the_future_ends_with_the_last_whole_year(cases):
    for geo in ("UNFINISHED", "OUTLOOK"):
        assert max(cases.indicator(geo, "inflation")) == THIS_YEAR - 1
    assert cases.warned_years("OUTLOOK", "may be projected")[1] == THIS_YEAR - 1
    assert cases.warned_years("UNFINISHED", "may be projected") == (None, None)


def test_a_life_table_gives_its_qx_back(cases):
    qx = cases.by_sex("qx", "life_tables", "QX", 2000)
    np.testing.assert_allclose(qx[:, :100], QX[:, :100], rtol=1e-6)


@pytest.mark.parametrize("geo", ["QX", "QX-GROUPS"])
def test_qx_give_the_life_expectancy_of_their_rates(cases, geo):
    for name in ("e0_female", "e0_male"):
        assert cases.indicator(geo, name) == pytest.approx(cases.indicator("RATES", name), abs=0.1)
    assert cases.warned_years(geo, "Probabilities of dying") == (2000, 2000)


def test_slips_are_named_and_sound_data_are_not(cases):
    rows = cases.rows(
        "select geo, warning from data_warnings "
        "where regexp_matches(warning, '^Check the (units|ages|code)') order by geo"
    )
    expected = {
        "FEWDEATHS": "about 1,000 times too large for the deaths",
        "FEWDEATHSS": "differs from 'FEWDEATHS'",
        "HEAPED": "heap on 0 and 5",
        "HEAPED_": "differs from 'HEAPED'",
        "THOUSANDS": "about 1,000 times too small for the births",
    }
    assert [geo for geo, _ in rows] == list(expected)
    assert all(expected[geo] in warning for geo, warning in rows)
    assert cases.indicator("HEAPED", "deaths") == {2000: DEATHS[2000].sum()}
