"""Which source is used, and that no step between sources or bases passes for migration."""

import numpy as np
import pytest

from cohortcast.warehouse.outputs import status
from observed.cases import REBASED, RECOUNTED
from observed.world import ABRIDGED, DEATHS, MIGRANTS, STOCKS, YEARS

MARTS = (
    "population",
    "mortality_rates",
    "life_tables",
    "cohort_mortality_rates",
    "fertility_rates",
    "net_migration",
    "residual_migration",
    "observed_indicators",
)


def test_an_own_starting_population_wins_in_its_year_only(cases):
    assert cases.sources("population", "AUT") == dict.fromkeys(YEARS, "hmd") | {2005: "tidy"}
    np.testing.assert_array_equal(cases.population("AUT", 2005), np.round(1.1 * STOCKS[2005]))


def test_the_analysts_order_applies_and_survives_a_refresh(cases):
    assert cases.sources("population", "BEL")[2005] == "hmd"
    assert cases.rows("from source_order where geo = 'BEL'") == [("hmd", 0, "BEL", "population")]


def test_totals_neither_displace_nor_pose_as_ages(cases):
    assert cases.indicator("AUT", "population")[2002] == STOCKS[2002].sum()
    assert cases.indicator("AUT", "deaths")[2010] == DEATHS[2000].sum()
    assert 2010 not in cases.sources("mortality_rates", "AUT")
    assert cases.rows("from coverage where geo = 'AUT' and first_year = 2010") == [
        ("AUT", "deaths (total only)", "tidy", 2010, 2010, 1)
    ]


def test_the_newest_vintage_of_each_year_is_used(cases):
    expected = {year: stock.sum() for year, stock in (STOCKS | REBASED).items()}
    assert cases.indicator("FIN", "population") == expected


def test_a_later_file_corrects_a_single_value(cases):
    expected = STOCKS[2000].copy()
    expected[1, 40] = 7
    np.testing.assert_array_equal(cases.population("PATCHED"), expected)
    assert cases.warned_years("PATCHED", "its values replace") == (2000, 2000)


def test_a_correction_that_matches_no_age_is_not_said_to_apply(cases):
    np.testing.assert_array_equal(cases.population("MISPATCHED"), STOCKS[2000])
    assert cases.warned_years("MISPATCHED", "are not used") == (2000, 2000)
    assert cases.warned_years("MISPATCHED", "its values replace") == (None, None)


def test_a_later_file_divided_otherwise_is_said_to_correct_nothing(cases):
    np.testing.assert_array_equal(cases.population("SEXLESSFIX"), STOCKS[2000])
    warned = cases.rows("select geo from data_warnings where contains(warning, 'same sex and')")
    assert sorted(warned) == [("BOYSFIX",), ("FOREIGNFIX",), ("SEXLESSFIX",), ("SEXLESSTABLE",)]


def test_a_revised_table_wins_over_a_finer_one_whose_total_it_corrects(cases):
    np.testing.assert_array_equal(
        np.add.reduceat(cases.population("REGROUPED"), ABRIDGED, axis=1),
        np.add.reduceat(RECOUNTED, ABRIDGED, axis=1),
    )


def test_own_tables_of_migration_that_disagree_are_said_to(cases):
    assert cases.warned_years("TWOFLOWS", "different balances") == (2000, 2000)
    assert cases.warned_years("FLOWS", "different balances") == (None, None)


@pytest.mark.parametrize(
    ("geo", "growth", "inflation"),
    [
        ("CORRECTED", {2001: 50.5 / 50 - 1, 2002: 52 / 50.5 - 1}, {2001: 0.025, 2002: 0.03}),
        ("NEWBASE", {2001: 51 / 50 - 1, 2002: 0.03}, {2001: 0.025, 2002: 0.035}),
    ],
)
def test_a_later_file_corrects_or_rebases_an_economic_series(cases, geo, growth, inflation):
    assert cases.indicator(geo, "productivity_growth") == pytest.approx(growth)
    assert cases.indicator(geo, "inflation") == {2000: 0.01, **inflation}


def test_a_choice_that_matches_nothing_is_named(cases):
    assert [line.partition(", so")[0] for line in status.idle_choices(cases.connection)] == [
        "population_breaks names the area 'Norway', which is not loaded under that code",
        "population_breaks names the source 'HMD', which is not loaded under that code",
        "source_order names the area 'at', which is not loaded under that code",
    ]


def test_germany_is_west_plus_east_until_unification(cases):
    assert cases.indicator("DEU", "population") == dict.fromkeys(
        (1989, 1990), 4 * STOCKS[2000].sum()
    )
    assert cases.indicator("DEU", "deaths") == {1989: 4 * DEATHS[2000].sum()}


@pytest.mark.parametrize(
    ("geo", "year"),
    [
        pytest.param("AUT", 2004, id="another source's stock follows"),
        pytest.param("DNK", 2002, id="the border moves"),
        pytest.param("FIN", 2002, id="a revision starts"),
        pytest.param("NOR", 2002, id="two sources agree"),
    ],
)
def test_a_year_before_a_step_is_kept_where_its_end_is_known(cases, geo, year):
    assert cases.residuals(geo)[year] == pytest.approx(MIGRANTS.sum())


@pytest.mark.parametrize(
    ("geo", "kind"), [("CENSUS", "census"), ("ITA", "flag"), ("SWE", "source")]
)
def test_a_step_is_not_read_as_migration(cases, geo, kind):
    assert sorted(cases.residuals(geo)) == [2000, 2001, 2003, 2004]
    assert 2002 not in cases.indicator(geo, "net_migrants")
    assert cases.warned_years(geo, "No residual") == (2002, 2002)
    assert cases.rows("select year, kind from known_breaks where geo = ?", geo) == [(2003, kind)]


def test_the_balance_shows_the_step(cases):
    balance = cases.rows(
        "select residual, known_break from population_balance where geo = 'CENSUS' order by year"
    )
    step = REBASED[2003].sum() - STOCKS[2003].sum() + MIGRANTS.sum()
    assert balance == [(0, None), (0, None), (step, "Counted anew."), (0, None), (0, None)]


@pytest.mark.parametrize("geo", ["BASE", "GROUPED", "OPEN"])
@pytest.mark.parametrize("mart", MARTS)
def test_later_data_change_no_earlier_row(cases, geo, mart):
    sql = f"select * exclude (geo) from {mart} where geo = ? and year <= ? order by all"
    last = 2003 if mart == "population" else 2002
    whole, cut = (cases.rows(sql, area, last) for area in (geo, f"{geo}-CUT"))
    assert whole or geo == "OPEN"
    assert cut == whole


def test_loaded_sources_are_credited(cases):
    credits = dict(cases.rows("select source, credit from data_sources"))
    assert set(credits) == {"eurostat", "hmd", "tidy", "wpp"}
    assert "Human Mortality Database" in credits["hmd"]
