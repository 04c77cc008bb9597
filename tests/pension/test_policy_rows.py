"""A row either gives results at once, or is refused, or is named with a remedy."""

import duckdb
import pytest

from cohortcast.warehouse.file import format as file_format
from cohortcast.warehouse.policies.constraints import explain_refusal
from cohortcast.warehouse.policies.settings import SETTINGS
from pension.made_up import RUNS
from pension.oracle import ratio
from pension.policies import BENEFIT, GERMAN, insert_policy

SENSELESS = [
    {"rule": None},
    {"rule": "split_burden"},
    {"rule": "split_burden", "premium_share": 50},
    BENEFIT | {"premium_share": 0.5},
    BENEFIT | {"retirement_age": 7},
    BENEFIT | {"retirement_age": float("nan")},
    BENEFIT | {"base_premium_rate": 18.6},
    BENEFIT | {"premium_cap": 22},
    BENEFIT | {"retirement_age_by_year": "68 from 2040"},
    BENEFIT | {"retirement_age_by_year": "2040: 680"},
    BENEFIT | {"retirement_age_by_year": "2040: 68,5"},
    BENEFIT | {"retirement_age_by_year": "2040: 68", "retirement_age_by_cohort": "1980: 68"},
    BENEFIT | {"retirement_age_by_year": "2040: 68", "retirement_link": "dutch"},
    BENEFIT | {"subsidy_share_by_year": "2040: 30"},
    BENEFIT | {"link_from_year": 2040},
    BENEFIT | {"employment_change": 0.03},
    BENEFIT | {"pegged_until": 2040},
    BENEFIT | {"employment_response": 1, "weight_by_employment": False},
    BENEFIT
    | {"employment_change": 0.1, "employment_change_year": 2040, "weight_by_employment": False},
    BENEFIT | {"retirement_link": "swedish"},
    BENEFIT | {"policy": " "},
    BENEFIT | {"geo": ""},
    GERMAN | {"geo": "NLD"},
    GERMAN | {"base_premium_rate": 0.2},
    BENEFIT | {"policy": "taken", "geo": "DEU"},
]


@pytest.fixture(scope="module")
def empty_file():
    with duckdb.connect() as connection:
        file_format.create(connection)
        insert_policy(connection, policy="taken", geo="DEU", **BENEFIT)
        yield connection


@pytest.mark.parametrize("row", SENSELESS, ids=str)
def test_a_senseless_row_is_refused_in_words_that_name_its_fault(empty_file, row):
    with pytest.raises(duckdb.ConstraintException) as refusal:
        insert_policy(empty_file, **{"policy": "mine"} | row)
    words = explain_refusal(refusal.value)
    assert list(row)[-1] in words or "taken" in words


def test_every_column_is_a_setting_and_every_check_has_its_words(empty_file):
    columns = empty_file.table("pension_policies").columns
    assert sorted(columns) == sorted(["policy", "geo", "rule", *SETTINGS])
    checks = """
        select expression from duckdb_constraints()
        where table_name = 'pension_policies' and constraint_type = 'CHECK'
    """
    for (check,) in empty_file.sql(checks).fetchall():
        error = f"CHECK constraint failed on table pension_policies with expression CHECK({check})"
        assert explain_refusal(Exception(error)).endswith("."), check


def problems(connection) -> dict[tuple[str | None, str], str]:
    rows = connection.sql("select run, policy, problem from policy_problems").fetchall()
    return {(run, policy): problem for run, policy, problem in rows}


@pytest.mark.long
def test_every_policy_has_all_its_results_or_a_problem(reader):
    answered = reader.sql("""
        select run, policy, count(*) filter (isfinite(premium_rate + benefit_level))
        from pension_trajectories group by run, policy
    """).fetchall()
    for run, _, rows in answered:
        assert rows == RUNS[run].trajectories * len(RUNS[run].years)
    applicable = reader.sql("""
        select run, policy from runs, policies where runs.geo = coalesce(policies.geo, runs.geo)
    """).fetchall()
    assert sorted([row[:2] for row in answered] + list(problems(reader))) == sorted(applicable)


def test_problems_name_their_remedy(writer):
    insert_policy(writer, policy="typo", geo="Germany", **BENEFIT)
    insert_policy(writer, policy="misspelt", rule="constant_benfit")
    insert_policy(writer, policy="everywhere", rule="german_law")
    insert_policy(
        writer,
        policy="taxed",
        subsidy_share_by_year="2030: 0.3",
        base_premium_rate=0.2,
        base_retirement_age=64,
        **BENEFIT,
    )
    insert_policy(writer, policy="work", weight_by_employment=True, **BENEFIT)
    insert_policy(writer, policy="twice", retirement_age_by_year="2040: 68, 2040: 69", **BENEFIT)
    insert_policy(
        writer, policy="past", employment_change=0.1, employment_change_year=2009, **BENEFIT
    )
    insert_policy(writer, policy="at_70", rule="constant_premium")
    linked = BENEFIT | {"retirement_link": "two_to_one", "link_from_year": 2027}
    insert_policy(writer, policy="linked", **linked)
    insert_policy(writer, policy="cut", retirement_age_by_year="2027: 68, 2024: 67", **linked)
    insert_policy(writer, policy="cut_cohort", retirement_age_by_cohort="1960: 66.5", **linked)
    insert_policy(writer, policy="uncut", retirement_age_by_cohort="1960: 66", **linked)
    retired = ", ".join(f"age_{age} = 0" for age in range(65, 111))
    writer.execute(f"update sim.cells set {retired} where run = 'west'")
    found = problems(writer)
    assert "no pensioners" in found["west", "constant_benefit"]
    assert "Keep one of them" in found["base", "at_70"]
    assert "No area Germany is loaded. Set geo to DEU." in found[None, "typo"]
    assert "no rule constant_benfit. Set rule to one of" in found[None, "misspelt"]
    assert "subsidy of FRA in 2022 is not known" in found["lawless", "taxed"]
    assert "DEU only" in found["dutch", "everywhere"]
    assert "No employment rates of NLD" in found["dutch", "work"]
    assert "names a year twice" in found["base", "twice"]
    assert "to after 2022" in found["base", "past"]
    assert "to 2028 or later" in found["late", "linked"]
    assert "to 2028 or later" in found["base", "cut"]
    assert "to 2028 or later" in found["base", "cut_cohort"]
    assert not {("base", "linked"), ("base", "uncut")} & set(found)
    assert "without --summaries-only" in found["lean", "constant_benefit"]
    assert "1 January of 2027, 2028" in found["too_late", "german_law"]


@pytest.mark.long
def test_the_statements_for_an_area_without_a_law_give_it_results(writer):
    insert_policy(writer, policy="l'essai", geo="FRA", retirement_age=64, **BENEFIT)
    insert_policy(
        writer, policy="own", geo="FRA", retirement_age=62, base_premium_rate=0.28, **BENEFIT
    )
    for (run, _), problem in problems(writer).items():
        if run == "lawless":
            writer.execute(problem.partition("--write: ")[2])

    query = "select policy, list(mean order by year) from premium_rates where run = 'lawless'"
    means = dict(writer.sql(f"{query} group by policy").fetchall())
    assert set(means) == {"constant_benefit", "constant_premium", "at_70", "l'essai", "own"}
    cells = RUNS["lawless"].cells
    for policy, rate, age in [("constant_benefit", 0.2, 65), ("own", 0.28, 62)]:
        ratios = ratio(cells, age)
        assert means[policy] == pytest.approx(rate * ratios.mean(axis=0) / ratios[0, 0])


def test_an_areas_own_row_goes_before_the_general_and_the_bundled(writer):
    insert_policy(writer, policy="constant_benefit", retirement_age=68, **BENEFIT)
    insert_policy(writer, policy="constant_benefit", geo="NLD", retirement_age=69, **BENEFIT)
    ages = writer.sql("""
        select run, retirement_age from run_policies
        where policy = 'constant_benefit' and run in ('base', 'dutch') order by run
    """).fetchall()
    assert ages == [("base", 68), ("dutch", 69)]
