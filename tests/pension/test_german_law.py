import shutil

import duckdb
import numpy as np
import pytest
from numpy.testing import assert_allclose

from pension.made_up import RUNS, pyramid
from pension.oracle import GermanScheme, ages_by_cohort, employment, head_counts

SETTINGS = {
    "german_law": {},
    "german_capped": {"cap": 0.2, "floor": 0.97},
    "german_unrefunded": {"pegged_until": 2045, "peg": 0.49, "is_refunded": False},
    "german_assumed": {"vat_growth": 0.02, "health_rise": (2029, 0.023)},
}


def project(run_name: str, policy: str, trajectory: int) -> GermanScheme:
    run = RUNS[run_name]
    years = range(2025, run.years[-1] + 1)
    simulated = dict(zip(run.years, run.cells[trajectory], strict=True))
    cells = np.array([simulated.get(year, pyramid(year)) for year in years])
    ages, growth = ages_by_cohort(years), dict.fromkeys(years, 0.03)
    weights = employment(ages)
    if run.has_economy:
        real, prices = (run.indicators[k][trajectory] for k in ("real_wage_growth", "inflation"))
        growth |= dict(zip(run.years, (1 + real) * (1 + prices) - 1, strict=True))
        growth[years[-1]] = growth[years[-2]]
    if policy == "german_assumed":
        ages[2:], weights, growth = 68, 1.0, dict.fromkeys(years, 0.01)
    counts = (dict(zip(years, n, strict=True)) for n in head_counts(cells, ages, weights))
    return GermanScheme(*counts, growth, **SETTINGS[policy]).project()


@pytest.mark.parametrize("policy", SETTINGS)
@pytest.mark.parametrize("run", ["base", "early", "late"])
def test_recursion_matches_an_independent_calculation(results, run, policy):
    accounts = results("german_law_accounts", run, policy)
    years = range(max(2025, RUNS[run].jump_off), RUNS[run].years[-1] + 1)
    for trajectory in range(RUNS[run].trajectories):
        scheme = project(run, policy, trajectory)
        levels = np.array([scheme.level(y, scheme.value[y], scheme.rate[y]) for y in years])
        expected = {
            "year": years,
            "premium_rate": [scheme.rate[year] for year in years],
            "pension_value": [scheme.value[year] for year in years],
            "reserve": [scheme.reserve[year] for year in years],
            "level_before_tax": levels,
            "benefit_level": levels / 0.48,
        }
        for name, values in expected.items():
            assert_allclose(accounts[name][trajectory], values, rtol=1e-8, err_msg=name)


def test_an_own_peg_shows_in_the_pensions_of_a_run_that_starts_under_it(results):
    pensions = results("replacement_trajectories", "late", "german_unrefunded")
    assert (pensions["pay_as_you_go"][pensions["year"] <= 2045] >= 0.49 - 1e-9).all()


def test_the_made_up_runs_reach_every_clause(results):
    law = results("german_law_accounts", "base", "german_law")
    assert project("base", "german_law", 0).protected_years > 0
    assert set(np.sign(np.diff(law["premium_rate"])).ravel()) == {-1, 0, 1}
    assert law["refund"].max() > 0
    assert results("german_law_accounts", "base", "german_capped")["cap_subsidy"].max() > 0


@pytest.mark.parametrize("policy", SETTINGS)
def test_income_equals_outlay_plus_the_change_in_the_reserve(results, policy):
    for run in ("base", "scenario", "early", "late"):
        accounts = results("german_law_accounts", run, policy)
        surplus = accounts["income"] - accounts["outlay"]
        assert_allclose(surplus[:, 1:], np.diff(accounts["reserve"]), atol=1e-8)


def test_2025_gives_the_published_accounts(results):
    accounts = results("german_law_accounts", "early", "german_law")
    published = {"contributions": 321.552, "subsidies": 97.858, "income": 422.605}
    published |= {"outlay": 426.521, "reserve": 41.303, "level_before_tax": 0.48}
    for name, value in published.items():
        assert_allclose(accounts[name][:, 0], value)


def test_earlier_years_show_the_actual_rates(results):
    rates = results("pension_trajectories", "early", "german_law")["premium_rate"]
    actual = [0.199] * 5 + [0.196] + [0.189] * 2 + [0.187] * 3 + [0.186] * 9
    assert rates.shape[1] == 36
    assert (rates[:, :20] == actual).all()


def test_the_median_is_near_the_governments_projection(real_warehouse, cli, tmp_path):
    db = shutil.copy(real_warehouse, tmp_path / "real.duckdb")
    arguments = ("--run", "de", "--horizon", 20, "--trajectories", 500, "--db", db)
    assert cli("simulate", "DEU", *arguments).exit_code == 0
    with duckdb.connect(db, read_only=True) as connection:
        query = "select year, median from premium_rates where run = 'de' and policy = 'german_law'"
        medians = dict(connection.sql(query).fetchall())
    assert [medians[2030], medians[2039]] == pytest.approx([0.201, 0.212], abs=0.015)
