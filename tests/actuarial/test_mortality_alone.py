"""Runs and backtests that have nothing but deaths and exposures."""

import numpy as np
import pytest

from actuarial import tables
from cohortcast import UserError
from report.pages import Page


def test_a_run_shows_the_ages_and_the_sex_that_it_has(shared):
    sql = "select sex, min(age), max(age), min(year), max(year) from forecast_life_tables"
    assert shared.query(f"{sql} where run = 'old' group by sex").rows() == [
        ("male", 55, 110, 2020, 2027)
    ]
    indicators = shared.query("select distinct indicator from forecast_quantiles where run = 'old'")
    assert set(indicators["indicator"]) == {"e65_male", "cohort_e65_male"}
    assert shared.query("from policy_problems where run = 'old'").is_empty()
    summary = shared.run("old").summary()
    assert [row[0] for row in summary.rows] == [
        "Life expectancy at 65, men",
        "Life expectancy at 65, cohort, men",
    ]
    assert not summary.failed_checks
    assert "ages 55-89 only" in summary.notes[0]


def test_an_area_unlike_those_tested_is_named_if_all_its_ages_are_known(house):
    settings = {"tested.life_expectancy": [40, 60]}
    run = house.simulate("DEMO", only="mortality", central=True, horizon=1, settings=settings)
    [failed] = run.summary().failed_checks
    sql = "select avg(ex) from life_tables where geo = 'DEMO' and age = 0 and year >= 2022"
    assert f"its life expectancy is {house.query(sql).item():.1f}, against 40.0 to 60.0" in failed
    sql = "select passed from run_checks where run = 'old' and \"check\" = 'tested_range'"
    assert house.query(sql).rows() == [(None,)]


def test_the_warning_about_missing_ages_says_what_they_still_serve(shared):
    warnings = shared.query("select warning from data_warnings where geo = 'OLD'")["warning"]
    assert warnings.str.ends_with("a forecast of mortality alone.").to_list() == [True, True]


def test_the_stored_residuals_add_up_to_the_deviance(shared):
    cells = shared.query("from mortality_residuals where run = 'old'")
    stored = shared.query("select parameter, value from model_parameters where series = 'male'")
    deaths, expected = cells["deaths"].to_numpy(), cells["expected_deaths"].to_numpy()
    deviance = 2 * np.sum(deaths * np.log(deaths / expected) - deaths + expected)

    assert len(cells) == 35 * 40 - 2 * (1 + 2 + 3)
    assert (cells["residual"] ** 2).sum() == pytest.approx(deviance)
    assert pytest.approx(deviance) in stored.filter(parameter="deviance")["value"].to_list()


@pytest.mark.long
def test_it_repeats_and_has_the_mortality_of_a_whole_run(house):
    house.repeat("old", run="again")
    assert house.run("again").trajectories().equals(house.run("old").trajectories())
    alone = house.simulate("DEMO", only="mortality", trajectories=300, horizon=45)
    whole = house.run("short").trajectories("cohort_e65_male")
    assert alone.trajectories("cohort_e65_male").equals(whole)


def test_the_default_model_takes_a_range_of_ages_too(house):
    run = house.simulate("OLD", only="mortality", central=True, horizon=1)
    sql = "select median from forecast_mortality_rates where run = ? and age < 90 order by age"
    deaths, exposures = (own[:, -1] for own in tables.counts())
    assert house.query(sql, [run.name])["median"] @ exposures == pytest.approx(deaths.sum(), 0.05)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no population.*only='mortality'"),
        ({"only": "fertility"}, "only = 'fertility'"),
        ({"only": "mortality", "assume": {"tfr": 2}}, "no tfr to assume. It has e65_male"),
        ({"only": "mortality", "jump_off": 2030}, "jump-off from 1981 to 2020"),
        ({"only": "mortality", "settings": {"sex": "female"}}, "no female death rates"),
        ({"only": "mortality", "model": "m7", "settings": {"mortality.ages": [20, 50]}}, "55-89"),
    ],
)
def test_what_such_an_area_cannot_give_is_refused(shared, options, words):
    with pytest.raises(UserError, match=words):
        shared.simulate("OLD", **options)


def test_a_backtest_scores_death_rates_and_an_annuity(house):
    result = house.backtest("OLD", model="cbd", jump_off=2010, horizon=4, trajectories=50)
    cases = house.query("from backtest_cases where model = 'naive' and year = 2012")
    cases = cases.rows_by_key("indicator", named=True, unique=True)
    rates = np.divide(*tables.counts())

    def annuity(own):
        return np.cumprod((2 - own) / (2 + own) / 1.03).sum()

    assert result.is_mortality_alone
    assert result.league.by_model["model"].to_list() == ["cbd", "naive"]
    assert set(cases) == {*(f"asmr{age}_male" for age in range(55, 90, 5)), "annuity65_male"}
    assert cases["asmr70_male"]["observed"] == pytest.approx(rates[15, 32])
    assert cases["annuity65_male"]["observed"] == pytest.approx(
        annuity(rates[10:, 30:].diagonal()[:3])
    )
    assert cases["annuity65_male"]["median"] == pytest.approx(annuity(rates[10:13, 29]), rel=1e-4)


@pytest.mark.long
def test_the_report_shows_what_each_run_has(shared, tmp_path):
    shared.report(["old", "short"], tmp_path / "report.html")
    page = Page(tmp_path / "report.html")

    assert {"Life expectancy at 65", "Deviance residuals", "Cohort effects"} <= set(page.titles)
    assert page.titles.count("Death rates of men by age") == 2
    assert page.titles.count("Death rates of women by age") == 1
    assert "Payments of <b>fund</b>" in page.titles
    assert "<b>fund</b>" not in page.markup
    [best] = shared.query("select best_estimate from liability_quantiles").to_series()
    assert f"|{best:,.0f}|" in page.text
