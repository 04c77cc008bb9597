"""The command and its views, on the synthetic country."""

import shutil

import duckdb
import numpy as np
import pytest

from cohortcast.sim import service
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.frames import backtest as frames
from cohortcast.sim.jobs.backtest import usual_jump_offs
from cohortcast.sim.store.marts import observe
from cohortcast.warehouse.file import reading
from spec_text import load_spec

TRAJECTORIES = 400
SMALL = ("--horizon", 10, "--trajectories", TRAJECTORIES)
FORECASTS = "from backtest.forecasts order by model, jump_off, indicator, year"


def rows(db, sql):
    with duckdb.connect(db, read_only=True) as connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
def db(demo_warehouse, tmp_path):
    return shutil.copy(demo_warehouse, tmp_path / "own.duckdb")


@pytest.fixture(scope="module")
def scored(demo_warehouse, built_once, cli):
    """A backtest from 2000, and an ordinary run with the same trajectories."""

    def build(path):
        shutil.copy(demo_warehouse, path)
        assert cli("backtest", "DEMO", "--jump-off", 2000, *SMALL, "--db", path).exit_code == 0
        request = service.Request(
            ["DEMO"], jump_off=2000, horizon=11, trajectories=TRAJECTORIES, run="same"
        )
        service.simulate(path, request)

    return built_once("scored_demo", build)


@pytest.mark.parametrize("indicator", ["population", "old_age_ratio", "tfr", "e0_male"])
def test_scores_match_their_definitions_on_the_trajectories(scored, indicator):
    draws = np.ravel(
        rows(scored, f"select {indicator} from indicator_trajectories where year = 2010")
    )
    where = f"indicator = '{indicator}' and"
    [(truth,)] = rows(
        scored, f"select value from observed_indicators where {where} geo = 'DEMO' and year = 2010"
    )
    [(cases, coverage, bias, winkler, crps)] = rows(
        scored,
        "select cases, coverage_80, bias, interval_score, crps from backtest_scores "
        f"where {where} model = 'default' and horizon = 10",
    )
    lower, median, upper = np.quantile(draws, [0.1, 0.5, 0.9])
    miss = max(lower - truth, 0) + max(truth - upper, 0)
    energy = np.abs(draws - truth).mean() - np.abs(np.subtract.outer(draws, draws)).mean() / 2
    assert (cases, coverage) == (1, miss == 0)
    assert bias == pytest.approx(median / truth - 1, abs=1e-5)
    assert winkler == pytest.approx((upper - lower + 2 / 0.2 * miss) / truth, abs=1e-4)
    assert crps == pytest.approx(energy / truth, rel=0.01)


def test_a_stored_run_shows_beside_its_outcome_as_its_backtest_does(scored):
    columns = "year, observed, inside_80, round(upper_95, 4)"
    where = "indicator = 'tfr' order by year"
    outcomes = rows(scored, f"select {columns} from run_outcomes where {where}")
    assert [row[0] for row in outcomes] == list(range(2000, 2011))
    cases = f"select {columns} from backtest_cases where model = 'default' and {where}"
    assert outcomes == rows(scored, cases)


def test_the_views_work_in_an_old_client_after_a_rename(scored, old_duckdb, tmp_path):
    queries = [
        "select model, indicator, horizon, round(crps, 8) from backtest_scores order by all",
        "select count(*), sum(inside_80::integer) from run_outcomes",
        "select model, geo, jump_off from backtests order by all",
    ]
    renamed = shutil.copy(scored, tmp_path / "renamed.duckdb")
    assert old_duckdb(renamed, queries) == [rows(scored, query) for query in queries]


def test_failures_are_named_and_lose_nothing_else(db, cli):
    years = ("--jump-off", 1900, "--jump-off", 2000)
    outcome = cli("backtest", "Atlantis", "DEMO", *years, *SMALL, "--db", db)
    assert outcome.exit_code == 0
    assert "Left out Atlantis" in outcome.stderr
    assert "default from 1900, naive from 1900" in outcome.stderr
    assert rows(db, "select model, jump_off from backtests order by model") == [
        ("default", 2000),
        ("naive", 2000),
    ]
    league = [line.split() for line in outcome.stdout.splitlines()[3:5]]
    assert [line[:2] for line in league] == [["default", "50"], ["naive", "50"]]
    assert league[1][-2:] == ["1.00", "1.00"]


def test_running_again_replaces_the_same_fits_and_keeps_the_others(db, cli):
    cli("backtest", "DEMO", "--jump-off", 1990, "--jump-off", 2000, *SMALL, "--db", db)
    cli("backtest", "DEMO", "DEMO", "--jump-off", 2000, "--horizon", 3, "--db", db)
    stored = "select jump_off, count(*) from backtest_cases where indicator = 'population'"
    assert rows(db, f"{stored} and model = 'default' group by 1 order by 1") == [
        (1990, 10),
        (2000, 3),
    ]


def test_a_forecast_without_an_outcome_yet_is_stored(db, cli):
    outcome = cli("backtest", "DEMO", "--jump-off", 2025, *SMALL, "--db", db)
    assert "No outcome has been observed yet" in outcome.stdout
    assert rows(db, "select count(*) from backtests") == [(2,)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Atlantis"], "No backtest could be made"),
        (["DEMO", "--model", "haerdle-2009-published", "--jump-off", 2000], "would mislead"),
        (["DEMO", "--model", "defualt"], "Did you mean 'default'"),
        (["DEMO", "--trajectories", 0], "--trajectories must be from 1"),
        (["DEMO", "--every", 30], "cannot exceed the horizon"),
    ],
)
def test_a_mistake_stores_nothing(db, cli, arguments, message):
    outcome = cli("backtest", *arguments, "--db", db)
    assert outcome.exit_code == 1
    assert message in outcome.stderr
    assert rows(db, "select count(*) from backtests") == [(0,)]


def test_two_spec_files_of_one_name_are_refused(db, cli, tmp_path):
    files = [tmp_path / folder / "mine.toml" for folder in "ab"]
    for file in files:
        file.parent.mkdir()
        file.write_text('extends = "default"')
    outcome = cli("backtest", "DEMO", "--model", files[0], "--model", files[1], "--db", db)
    assert "would both be stored as mine" in outcome.stderr


def test_the_usual_jump_offs_leave_years_to_fit_and_to_score():
    assert usual_jump_offs(range(1950, 2026)) == [1995, 2000, 2005, 2010, 2015, 2020]
    assert usual_jump_offs(range(2001, 2020)) == [2015]
    assert usual_jump_offs([2020]) == []


def test_a_cluster_gives_the_same_forecasts(scored, db, cli):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        cli("backtest", "DEMO", "--jump-off", 2000, *SMALL, "--scheduler", address, "--db", db)
    assert rows(db, FORECASTS) == rows(scored, FORECASTS)


def test_default_reads_no_other_area(demo_warehouse):
    with reading(demo_warehouse) as connection:
        past = observe(connection, "DEMO", 2000)
        fit_model(load_spec("default"), past)
    assert {key.split("/")[1] for key in past.frames} == {"DEMO"}


@pytest.mark.parametrize(("emptied", "is_scored"), [(2, True), (3, False)])
def test_a_few_emptied_trajectories_do_not_cost_a_fit(emptied, is_scored):
    ratios = np.arange(100.0)[None]
    ratios[0, 100 - emptied :] = np.nan
    summaries = frames.quantile_frame(frames._emptied_as_oldest(ratios))
    assert frames.is_finite(summaries) == is_scored
    if is_scored:
        assert summaries["upper_95"].item() == pytest.approx(0.975 * 99)
