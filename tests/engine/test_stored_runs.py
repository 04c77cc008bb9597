import csv
import json
import shutil
from pathlib import Path

import duckdb
import pytest

from cohortcast.sim.demo import write_demo_files
from cohortcast.sim.frames import run as run_module
from cohortcast.sim.jobs.support import supported_models
from cohortcast.sim.service import Request, repeat, simulate
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.outputs.summary import summarise_run
from cohortcast.warehouse.refresh import refresh

OF_OTHER_KINDS_OF_RUN = {
    "isolated_indicators",  # without cells
    *("deviance_residuals", "cohort_survival"),  # of the actuaries' models, and of mortality alone
    *("portfolios", "portfolio_members", "portfolio_factors", "liabilities"),  # after `value`
    *("regions", "region_paths"),
}
SMALL = ("--horizon", 5, "--trajectories", 20)


def small(run, **options):
    return Request(["DEMO"], **{"run": run, "horizon": 5, "trajectories": 20} | options)


@pytest.fixture(scope="module")
def stored(built_once, demo_warehouse):
    """A run `one` that has nationalities and an economy, and ends in a part of a block."""

    def build(path):
        shutil.copy(demo_warehouse, path)
        options = {"model": "vanella-2017", "settings": ["economy.enabled=true"]}
        simulate(path, small("one", trajectories=300, **options))

    return built_once("engine_run", build)


def test_every_table_of_a_run_has_rows(stored, rows):
    tables = rows(
        stored,
        "select table_name from duckdb_columns() where schema_name = 'sim' and column_name = 'run'",
    )
    counts = {name: rows(stored, f"select count(*) from sim.{name}")[0][0] for (name,) in tables}
    assert counts["cells"] == 300 * 6 * 2
    assert counts["indicators"] == 300 * 6
    assert {name for name, count in counts.items() if not count} == OF_OTHER_KINDS_OF_RUN


def test_the_stored_books_balance(stored, rows):
    sql = """
        with cells as (
            select trajectory, year, sum(persons) as persons, min(persons) as least
            from population_trajectories group by all
        )
        select
            max(abs(now.population + now.births - now.deaths + now.net_migrants - next.persons)),
            min(next.least)
        from indicator_trajectories as now
        join cells as next on next.trajectory = now.trajectory and next.year = now.year + 1
    """
    [(imbalance, least)] = rows(stored, sql)
    assert imbalance < 3
    assert least >= 0


def test_a_run_starts_from_the_observed_population_and_its_indicators(stored, rows):
    cells = """
        select max(abs(median - persons) / (persons + 1)), count(*)
        from population_quantiles join population using (geo, year, sex, age)
    """
    assert rows(stored, cells) == [(pytest.approx(0, abs=1e-6), 222)]
    indicators = """
        select indicator, median, value
        from forecast_quantiles join observed_indicators using (geo, year, indicator)
    """
    found = rows(stored, indicators)
    assert {"population", "median_age", "old_age_ratio"} <= {name for name, *_ in found}
    for _, forecast, observed in found:
        assert forecast == pytest.approx(observed, rel=1e-5)


def test_quantiles_taken_in_the_engine_equal_those_taken_in_sql(stored, rows):
    sql = """
        select max(abs(tables.median - sql.median)), max(abs(tables.lower_95 - sql.lower_95))
        from sim.rate_quantiles as tables join forecast_quantiles as sql
            on sql.indicator = 'e' || tables.age || '_' || tables.sex and sql.year = tables.year
        where tables.measure = 'ex'
    """
    assert rows(stored, sql) == [pytest.approx((0, 0), abs=1e-4)]


def test_nationalities_add_up_in_each_trajectory(stored, rows):
    sql = """
        select max(abs(net_migrants - total)), min(groups) from indicator_trajectories join (
            select trajectory, year, sum(net_migrants) as total, count(*) as groups
            from nationality_trajectories group by all
        ) using (trajectory, year)
    """
    assert rows(stored, sql) == [(pytest.approx(0, abs=1), 7)]


def test_retirees_survival_sums_to_their_cohort_life_expectancy(stored, rows):
    sql = """
        select bool_and(
            list_sum(survival) + 0.5 between cohort_e65_male - 0.05 and cohort_e65_female + 0.05
        ) from sim.retiree_survival join sim.indicators using (run, trajectory, year)
    """
    assert rows(stored, sql) == [(True,)]


def test_trajectories_depend_on_neither_threads_nor_their_number(db, digest, monkeypatch):
    monkeypatch.setenv("COHORTCAST_THREADS", "1")
    simulate(db, small("few", trajectories=260))
    monkeypatch.setenv("COHORTCAST_THREADS", "3")
    simulate(db, small("many", trajectories=700))
    simulate(db, small("other", trajectories=260, seed=2))
    assert digest(db, "few") == digest(db, "many", 260) != digest(db, "other")


@pytest.mark.long
def test_neither_later_data_nor_other_areas_reach_a_run(db, new_warehouse, digest, rows, tmp_path):
    (folder := tmp_path / "cut").mkdir()
    for path in write_demo_files(folder):
        with Path(path).open(encoding="utf-8", newline="") as file:
            header, *lines = csv.reader(file)
        year, measure = header.index("year"), header.index("measure")
        kept = [line for line in lines if int(line[year]) < 2015 + (line[measure] == "population")]
        geo = header.index("geo")
        kept += [[*line[:geo], "MORE", *line[geo + 1 :]] for line in kept if line[geo] == "DEMO1"]
        with Path(path).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header, *kept])
    refresh(cut := new_warehouse(tmp_path / "cut.duckdb"), [folder])
    assert rows(cut, "select max(year) from mortality_rates where geo = 'MORE'") == [(2014,)]
    for model in ("default", "haerdle-2009", "vanella-2017", "muns-2015"):
        for path in (db, cut):
            simulate(path, small(model, model=model, jump_off=2015))
        assert digest(db, model) == digest(cut, model)
    fingerprints = "select run, input_fingerprint from runs order by run"
    assert rows(db, fingerprints) == rows(cut, fingerprints)


def test_a_run_is_repeated_without_the_marts(db, digest):
    simulate(db, small("first", model="muns-2015", assumptions=["tfr=1.7"], seed=7))
    with duckdb.connect(db) as connection:
        connection.execute("delete from mortality_rates; delete from population")
    assert repeat(db, "first") == ["first-2"]
    assert digest(db, "first") == digest(db, "first-2")


def test_summaries_only_keeps_the_indicators_and_no_cells(db, rows):
    simulate(db, small("full"))
    simulate(db, small("lean", summaries_only=True))
    quantiles = "select * exclude (run, mean) from forecast_quantiles where run = ? order by all"
    assert rows(db, quantiles, "lean") == rows(db, quantiles, "full") != []
    assert rows(db, "select distinct run from population_quantiles") == [("full",)]


@pytest.mark.usefixtures("default_writing")
def test_a_failure_while_replacing_keeps_the_old_run(db, digest, monkeypatch):
    simulate(db, small("kept"))
    before = digest(db, "kept")
    monkeypatch.setattr(run_module, "rate_frames", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        simulate(db, small("kept", seed=2, replace=True))
    assert digest(db, "kept") == before


def test_the_summary_names_the_run_its_gaps_and_what_to_try(db, cli, rows):
    name = 'o\'clock "$1" [red]'
    outcome = cli(
        "simulate", "demo", *SMALL, "--run", name, "--set", "fertility.last_year=2020", "--db", db
    )
    assert outcome.exit_code == 0
    for text in (name, "ynthetic", "Premium rate", "The fit ends in 2020", "cohortcast query"):
        assert text in outcome.stdout
    [(spec,)] = rows(db, "select spec from runs where run = ?", name)
    assert json.loads(spec)["fertility"]["last_year"] == 2020


def test_unnamed_runs_never_overwrite_each_other(db):
    names = [simulate(db, small(None)) for _ in range(2)]
    assert names == [["DEMO-default-2025"], ["DEMO-default-2025-2"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Atlantis"], "Loaded areas: DEMO"),
        (["DEMO", "DEMO1"], "DEMO1 has no population"),
        (["DEMO", "--model", "haerdle"], "Did you mean 'haerdle-2009'"),
        (["DEMO", "--jump-off", 2031], "among 1960-2025"),
        (["DEMO", "--jump-off", 1962, "--model", "haerdle-2009"], "too short"),
        (["DEMO", "--horizon", 151], "from 1 to 150"),
        (["DEMO", "--trajectories", 10**8], "5,000 GB"),
        (["DEMO", "--run", " "], "The name of a run has 1 to 200"),
        (["DEMO", "--run", "one", *SMALL], "--replace"),
        (["DEMO", "--assume", "tfr=2@1990"], "cover 2025-2074"),
    ],
)
@pytest.mark.usefixtures("default_writing")
def test_a_mistake_is_explained_and_changes_nothing(stored, cli, tmp_path, arguments, message):
    path = Path(shutil.copy(stored, tmp_path))
    outcome = cli("simulate", *arguments, "--db", path)
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert message in outcome.stderr
    assert path.read_bytes() == stored.read_bytes()


def test_status_knows_which_models_the_data_support(demo_warehouse):
    with reading(demo_warehouse) as connection:
        supported = supported_models(connection, ["DEMO", "DEMO2"])
        alone = supported_models(connection, ["DEMO2"], mortality_alone=True)
    assert supported["DEMO2"] == []  # a neighbour has death rates and no population
    assert {"default", "cbd"} <= set(alone["DEMO2"])
    assert {"default", "vanella-2017", "muns-2015"} <= set(supported["DEMO"])
    assert "haerdle-2009-published" not in supported["DEMO"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_model_that_explodes_is_refused_and_stores_nothing(db, rows):
    request = small("wild", model="textbook", settings=["mortality.index.pin.drift=9000"])
    with pytest.raises(UserError, match=r"explodes: from \d{4}, population is no finite number"):
        simulate(db, request)
    assert rows(db, "select count(*) from sim.indicators") == [(0,)]


def test_the_summary_uses_no_more_threads_than_its_memory_can_feed(stored):
    """Sixteen threads over 10,000 trajectories need more than its 400 MB."""
    with reading(stored) as connection:
        connection.execute("set threads = 16")
        summarise_run(connection, "one")
        assert connection.sql("select current_setting('threads')").fetchall()[0][0] <= 4
