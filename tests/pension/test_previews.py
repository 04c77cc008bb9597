"""Views that answer `limit 100` from a preview: they lose no row, and they do skip the rest."""

import json

import duckdb
import numpy as np
import pytest

from pension.made_up import RUNS

FIRST = RUNS["base"]


def rows_read(connection, sql, profile) -> int:
    """How many stored cells and indicators the query let through its scans."""
    connection.execute(f"set enable_profiling = 'json'; set profiling_output = '{profile}'")
    assert len(connection.execute(sql).fetchall()) == 100

    def count(node) -> int:
        table = node.get("extra_info", {}).get("Table", "")
        own = node["intermediate_rows"] if table.endswith(("sim.cells", "sim.indicators")) else 0
        return own + sum(map(count, node.get("children", [])))

    return sum(map(count, json.loads(profile.read_text())["operator"]))


@pytest.mark.parametrize("threads", [1, 8])
@pytest.mark.parametrize("view", ["population_quantiles", "dependency_ratios"])
def test_the_first_rows_leave_the_other_runs_unread(writer, tmp_path, view, threads):
    writer.execute(f"set threads = {threads}")
    sql = f"select * from {view} limit 100"
    before = rows_read(writer, sql, tmp_path / "profile.json")
    for table in ("cells", "indicators"):
        writer.execute(
            f"insert into sim.{table} select * replace (trajectory + 6 as trajectory) "
            f"from sim.{table} where run = 'scenario'"
        )

    assert rows_read(writer, sql, tmp_path / "profile.json") == before


def test_the_preview_and_the_rest_make_up_the_population_in_order(reader):
    rows = reader.sql("from population_quantiles where run = 'base'").pl()

    assert rows["median"].to_numpy() == pytest.approx(
        np.median(FIRST.cells, axis=0).ravel(), rel=1e-6
    )


@pytest.mark.parametrize("view", ["population_quantiles", "forecast_quantiles"])
def test_a_limit_gives_the_first_rows_of_the_whole_view(reader, view):
    whole = reader.sql(f"from {view} where run <= 'dutch'").fetchall()

    for limit in (100, 400):
        assert reader.sql(f"from {view} limit {limit}").fetchall() == whole[:limit]


def test_every_policy_has_each_year_once(reader):
    with_results = "select run, policy, year, trajectories from premium_rates where run = 'base'"
    expected = """
        select run, policy, unnest(range(2022, 2073)), 6 from run_policies where run = 'base'
    """

    assert sorted(reader.sql(with_results).fetchall()) == sorted(reader.sql(expected).fetchall())


def test_a_year_without_the_employed_is_announced(writer):
    """People of 76 are under this retirement age, but the made-up rates employ none of them."""
    others = ", ".join(f"age_{age} = 0" for age in range(76))
    writer.execute(
        f"update sim.cells set {others} where run = 'west' and trajectory = 2 and year = 2040;"
        "update sim.runs set geo = 'DEU' where run = 'west';"
        "delete from pension_policies;"
        "insert into pension_policies (policy, rule, retirement_age, weight_by_employment) "
        "values ('heads', 'constant_benefit', 80, false), ('jobs', 'constant_benefit', 80, true);"
        "update pension_policies set employment_response = 0 where policy = 'jobs'"
    )
    own = "run = 'west' and policy in ('heads', 'jobs')"

    counted = f"select policy, trajectories from premium_rates where {own} and year = 2040"
    noted = f"select policy, note from policy_notes where {own} and topic = 'trajectories'"

    assert dict(writer.sql(counted).fetchall()) == {"heads": 6, "jobs": 5}
    [(policy, note)] = writer.sql(noted).fetchall()
    assert policy == "jobs"
    assert "In 1 of the trajectories" in note
    assert "first in 2040" in note


@pytest.mark.parametrize(
    ("setting", "schedule", "meant"),
    [
        ("retirement_age_by_cohort", "2045: 69, 2035: 68", "use retirement_age_by_year"),
        ("retirement_age_by_year", "1970: 68", "use retirement_age_by_cohort"),
        ("retirement_age_by_cohort", "1970: 68, 2025: 70", None),
        ("retirement_age_by_year", "2035: 68", None),
    ],
)
def test_a_schedule_in_the_other_kind_of_year_is_noted(writer, setting, schedule, meant):
    writer.execute(
        f"insert into pension_policies (policy, rule, {setting}) "
        f"values ('slip', 'constant_benefit', '{schedule}')"
    )

    notes = writer.sql(
        f"select note from policy_notes where policy = 'slip' and topic = '{setting}'"
    )

    assert [meant in note for (note,) in notes.fetchall()] == ([True] if meant else [])


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        ("replacement_mix('Base', 'constant_benefit', 0.2)", "no run Base"),
        ("replacement_mix('base', 'missing', 0.2)", "no results for missing"),
        ("replacement_mix('scenario', 'constant_benefit', 0.2)", "needs a run with an economy"),
        ("conditional_quantiles('base', 'population', 'tfr', 2072, 1.5, null)", "no tfr in 2072"),
        ("outcome('base', 'median_age')", "did not simulate median_age"),
        ("outcome('scenario', 'wage_index')", "did not simulate wage_index"),
    ],
)
def test_a_question_without_an_answer_says_why(reader, call, reason):
    with pytest.raises(duckdb.InvalidInputException, match=reason):
        reader.sql(f"from {call}").fetchall()
