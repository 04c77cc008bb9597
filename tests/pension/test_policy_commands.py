"""`policy add`, `list` and `remove`, and the slips that they and `query --write` catch."""

import re
import shutil

import duckdb
import numpy as np
import pytest

from cohortcast import UserError, Warehouse
from cohortcast.warehouse.policies.settings import SETTINGS
from pension.made_up import RUNS
from pension.oracle import ages_by_cohort, ratio

INSERT = "insert into pension_policies (policy, rule, {}) values ('{}', 'constant_benefit', {})"


@pytest.fixture
def house(pension_warehouse, tmp_path) -> Warehouse:
    return Warehouse(shutil.copy(pension_warehouse, tmp_path / "copy.duckdb"))


@pytest.mark.parametrize(
    ("name", "given", "stored"),
    [
        *(("premium_cap", given, 0.225) for given in ("22.5%", "22,5 %", "0.225", 0.225)),
        ("retirement_age", "67,5", 67.5),
        ("retirement_link", "Two-to-one", "two_to_one"),
        ("retirement_age_by_year", "2035=67,5, 2045: 68", "2035: 67.5, 2045: 68"),
        ("subsidy_share_by_year", {2030: "25%", 2040: 0.3}, "2030: 0.25, 2040: 0.3"),
    ],
)
def test_a_value_is_read_as_people_write_it(name, given, stored):
    assert SETTINGS[name].stored(given) == stored


def test_adding_shows_the_effect_beside_the_bundled_policy(house, cli):
    options = ["--rule", "constant_benefit", "--geo", "Germany", "--premium-cap", "22%"]
    outcome = cli("policy", "add", "capped", *options, "--run", "base", "--db", house.path)
    ratios = ratio(RUNS["base"].cells, ages_by_cohort(RUNS["base"].years))
    full = 0.186 * ratios[:, 2040 - 2022] / ratios[0, 0]
    own, level = np.median(np.minimum(full, 0.22)), np.median(np.minimum(0.22 / full, 1))
    [line] = re.findall(r"\n2040 .*", outcome.stdout)
    assert f"{own:.1%} ({np.median(full):.1%})" in line
    assert f"{level:.1%} (100.0%)" in line
    stored = house.query("select geo, premium_cap from pension_policies where policy = 'capped'")
    assert stored.rows() == [("DEU", 0.22)]


@pytest.mark.long
def test_the_list_has_settings_results_and_problems(house, cli):
    listed = cli("policy", "list", "--run", "dutch", "--db", house.path).stdout
    assert re.search(r"\nconstant_premium +all +constant_premium +17.9% ", listed)
    assert re.search(r"\nbounded +DEU +split_burden +Premium's share of the burden: 40%;", listed)
    assert "medians for 2072 in the run dutch" in listed
    assert "No pension law is on file for FRA" in house.policy_list("lawless").notes[0]


@pytest.mark.long
def test_a_name_is_replaced_only_on_request_and_removed_by_its_area(house):
    with pytest.raises(UserError, match=r"already a policy 'at_70' for every area.*replace=True"):
        house.policy_add("at_70", rule="constant_premium")
    house.policy_add("at_70", rule="constant_premium", run="lawless", replace=True)
    house.policy_add("at_70", rule="constant_benefit", geo="Kenya")
    rules = "select rule from pension_policies where policy = 'at_70' order by rule"
    assert house.query(rules)["rule"].to_list() == ["constant_benefit", "constant_premium"]
    with pytest.raises(UserError, match="has rows for KEN, every area"):
        house.policy_remove("at_70", geo="Germany")
    assert house.policy_remove("at_70", geo="Kenya") == "Removed the policy at_70 for KEN."
    assert house.query(rules)["rule"].to_list() == ["constant_premium"]
    with pytest.raises(UserError, match="Did you mean 'at_70'"):
        house.policy_remove("at70")
    with pytest.raises(UserError, match="comes with cohortcast"):
        house.policy_remove("german_law")


def test_a_slip_in_an_option_gets_its_likely_meaning_and_stores_nothing(house):
    before = house.query("from pension_policies")
    for options, message in [
        ({"premium_cap": 22}, "Did you mean 22%"),
        ({"benefit_floor": "90"}, "Did you mean 90%"),
        ({"subsidy_share_by_year": "2030: 25"}, "Did you mean 25%"),
        ({"premium_cap": "high"}, "such as '22%', not 'high'"),
        ({"retirement_age": "68%"}, "such as '68'"),
        ({"retirement_age_by_year": "68 from 2040"}, "such as '2035: 67.5, 2045: 68'"),
        ({"retirement_age_by_year": "2040: 680"}, "between 50 and 80"),
        ({"retirement_link": "duch"}, "Did you mean 'dutch'"),
        ({"premium_kap": 0.2}, "Did you mean 'premium_cap'"),
        ({"rule": "constant_benfit"}, "Did you mean 'constant_benefit'"),
        ({"rule": "split_burden"}, "needs `premium_share`"),
        ({"geo": "Atlantis"}, "No data are loaded for the area 'Atlantis'"),
        ({"geo": "DEU", "run": "dutch"}, "not one of DEU"),
    ]:
        with pytest.raises(UserError, match=message):
            house.policy_add("at_70", **{"rule": "constant_benefit", "replace": True} | options)
    assert house.query("from pension_policies").equals(before)


def test_a_slip_in_sql_gets_its_likely_meaning_and_stores_nothing(house):
    before = house.query("from pension_policies")
    for sql, message in [
        (INSERT.format("premium_cap", "new", 22), "for 22%, write 0.22"),
        (INSERT.format("premium_cap", "new", "'21%'"), "for 21%, write 0.21"),
        (INSERT.format("retirement_age_by_year", "new", "'68'"), "a schedule such as '2035: 67.5"),
        (INSERT.format("geo", "new", "'Germany'"), "for 'Germany', write 'DEU'"),
        (INSERT.format("retirement_age", "at_70", 70), "already a policy 'at_70' for every area"),
        (INSERT.format("geo", "by_year", "'DEU'"), "already a policy 'by_year' for DEU"),
        ("update pension_policies set rule = 'fixed' where policy = 'at_70'", "no rule 'fixed'"),
    ]:
        with pytest.raises(UserError, match=message) as refusal:
            house.query(sql, write=True)
        assert "CHECK" not in str(refusal.value)
    assert house.query("from pension_policies").equals(before)


def test_a_row_that_will_not_do_what_was_meant_is_stored_with_a_warning(house, caplog):
    house.query(INSERT.format("benefit_floor", "level", 0.48), write=True)
    assert "such as Germany's 48%, set benefit_floor to 1" in caplog.text
    assert "level has no results in the run lawless: No pension law" in caplog.text


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("threshold_probabilities('base', 'premium_rate', 22)", "per cent, write 0.22"),
        ("threshold_probabilities('base', 'population', 70)", "millions, write 70000000"),
        ("threshold_probabilities('base', 'births', 800)", "thousands, write 800000"),
        ("conditional_quantiles('base', 'tfr', 'old_age_ratio', 2040, null, 45)", "write 0.45"),
        ("outcome_quantile('base', 'tfr', 95)", "write 0.95"),
    ],
)
def test_a_number_in_another_unit_is_refused(reader, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        reader.sql(f"select count(year) from {call}").fetchall()


def test_a_threshold_that_is_merely_out_of_reach_is_answered(reader):
    query = "select max(above) from threshold_probabilities('base', 'premium_rate', 1)"
    assert reader.sql(query).fetchall() == [(0,)]
