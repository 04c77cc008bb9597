"""Outlay as a share of GDP, and the figures that are not known for every country."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pension.made_up import RUNS, pyramid
from pension.oracle import ages_by_cohort, head_counts, ratio
from pension.policies import BENEFIT, insert_policy

BASE = RUNS["base"]
GERMAN_SHARE = 426.521 / 4469.9  # the accounts of 2025 over that year's GDP
FRENCH = BENEFIT | {"geo": "FRA", "base_retirement_age": 64, "base_premium_rate": 0.28}


def notes(connection, run: str, policy: str) -> dict[str, str]:
    query = "select topic, note from policy_notes where run = ? and policy = ?"
    return dict(connection.execute(query, [run, policy]).fetchall())


def test_german_law_starts_from_the_accounts_and_follows_their_outlay(results):
    accounts = results("german_law_accounts", "base", "german_law")
    rate = accounts["outlay"] / accounts["wage_bill"]
    shares = results("outlay_trajectories", "base", "german_law")["outlay_share"]
    assert_allclose(shares, GERMAN_SHARE * rate / rate[:, :1], rtol=1e-3)


def test_a_later_years_figure_is_carried_back_to_the_jump_off(results):
    ages = ages_by_cohort(BASE.years)
    expected = GERMAN_SHARE * ratio(BASE.cells, ages) / ratio(BASE.cells.sum(axis=0), ages)[3]
    shares = results("outlay_trajectories", "base", "constant_benefit")["outlay_share"]
    assert_allclose(shares, expected, rtol=1e-3)


def test_an_earlier_years_figure_is_carried_on_with_the_observed_population(results):
    shares = results("outlay_trajectories", "late", "constant_benefit")["outlay_share"]
    then = ratio(pyramid(2025), ages_by_cohort([2025])[0])
    now = ratio(RUNS["late"].cells[0, 0], ages_by_cohort([2027])[0])
    assert_allclose(shares[:, 0], GERMAN_SHARE * now / then, rtol=1e-3)


def test_each_effect_sums_what_its_factor_added_year_by_year(results):
    actual = results("outlay_trajectories", "base", "bounded")
    contributors, pensioners = head_counts(BASE.cells, ages_by_cohort(BASE.years))
    old, young = (BASE.indicators[f"population_{ages}"] for ages in ("65_plus", "20_64"))
    factors = {
        "dependency": old / young,
        "coverage": pensioners / old,
        "benefit": results("pension_trajectories", "base", "bounded")["benefit_level"],
        "employment": young / contributors,
    }
    shares = actual["outlay_share"]
    for name, factor in factors.items():
        steps = shares[:, :-1] * (factor[:, 1:] / factor[:, :-1] - 1)
        assert_allclose(actual[f"{name}_effect"][:, 1:], steps.cumsum(axis=1), atol=1e-8)
    effects = sum(values for name, values in actual.items() if name.endswith("_effect"))
    assert_allclose(effects, shares - shares[:, :1], atol=1e-12)
    assert np.abs(actual["interaction_effect"]).max() < 0.1 * actual["dependency_effect"].max()


def test_the_dutch_subsidy_is_that_of_the_latest_year_on_file(results):
    shares = results("pension_trajectories", "dutch", "constant_benefit")["subsidy_share"]
    assert_allclose(shares, 1 - 23.6 / 43.0, atol=5e-4)


@pytest.mark.long
def test_what_is_not_known_is_null_with_its_reason(writer):
    writer.execute("update sim.runs set geo = 'FRA' where run = 'base'")
    insert_policy(writer, policy="bare", **FRENCH)
    known = {"base_subsidy_share": 0.2, "base_outlay_share": 0.14, "base_replacement_rate": 0.5}
    insert_policy(writer, policy="full", **FRENCH, **known)
    for view, first in {
        "subsidy_shares where year = 2022": 0.2,
        "outlay_shares where year = 2022": 0.14,
        "replacement_rates where cohort = 1960 and scheme = 'pay_as_you_go'": 0.5,
    }.items():
        medians = dict(writer.sql(f"select policy, median from {view} and run = 'base'").fetchall())
        assert medians == {"bare": None, "full": pytest.approx(first)}
    assert set(notes(writer, "base", "bare")) == {"subsidy", "outlay", "replacement_rate"}
    assert not notes(writer, "base", "full")
    assert "not known for 2007" in notes(writer, "early", "constant_benefit")["outlay"]


@pytest.mark.long
def test_a_trajectory_without_contributors_is_counted_out_and_named(writer):
    nobody = ", ".join(f"age_{age} = 0" for age in range(70))
    writer.execute(f"update sim.cells set {nobody} where trajectory <= 2 and year >= 2060")
    counts = writer.sql("""
        select policy, list(trajectories order by year), bool_and(isfinite(mean))
        from premium_rates
        where run = 'base' and year in (2059, 2060) and policy in ('constant_benefit', 'german_law')
        group by policy order by policy
    """).fetchall()
    assert counts == [("constant_benefit", [6, 4], True), ("german_law", [6, 4], True)]
    note = notes(writer, "base", "german_law")["trajectories"]
    assert note.startswith("In 2 of the trajectories")
    assert "first in 2060" in note
