"""The checks that every run gets, and where a failed one shows."""

import shutil
from dataclasses import replace

import polars as pl
import pytest

import cohortcast
from cohortcast.sim.engine.checks import STEPS, Checker
from cohortcast.sim.frames.run import Run
from cohortcast.sim.jobs import all_areas
from cohortcast.sim.store import runs as store
from engine import made_up

SMALL = ("--trajectories", 20, "--horizon", 20)


def checks(model="default", assumed=None, scale=1.0, **changes):
    """`changes` alter the simulated indicators."""
    simulation = made_up.simulation(model)
    block = simulation.block(0)
    paths = block.indicators() | {"mothers_mean_age": block.mothers_mean_age()}
    paths |= {name: change(paths[name].copy()) for name, change in changes.items()}
    fitted = replace(simulation.model, start=simulation.model.start * scale)
    found = Checker.of(fitted, made_up.past(), assumed or {}).checks(paths)
    return {check.check: check for check in found if not check.passed}


def test_a_sound_forecast_passes():
    assert not checks()


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("deaths", lambda values: 0.8 * values),
        ("births", lambda values: 1.3 * values),
        ("e0_male", lambda values: values + 2.5),
        ("mothers_mean_age", lambda values: values - 3),
    ],
)
def test_a_jump_in_the_first_year_fails_unless_it_is_assumed(name, change):
    [failed] = checks(**{name: change}).values()
    assert (failed.check, failed.is_absurd) == (f"first_year_{name}", False)
    assert failed.detail.startswith(STEPS[name].words)
    assert "observed in 2019" in failed.detail
    assert not checks(assumed={"tfr": {0}, "e0_male": {0}}, **{name: change})
    assert checks(assumed={"tfr": {11}, "e0_male": {11}}, **{name: change})


def test_nine_months_of_births_are_not_taken_for_a_year():
    is_last = (pl.col("indicator") == "births") & (pl.col("year") == made_up.JUMP_OFF - 1)
    part = pl.col("value") * pl.when(is_last).then(0.75).otherwise(1)
    past = made_up.past(yearly_totals=lambda frame: frame.with_columns(part))
    check = Checker.of(made_up.model("default"), past, {})._whole_years()
    assert (check.passed, "part of the year" in check.detail) == (False, True)


def test_a_life_expectancy_of_23_is_absurd():
    assert checks(e0_male=lambda values: 0 * values + 23)["first_year_e0_male"].is_absurd


def test_a_few_emptied_trajectories_fail_and_most_are_absurd():
    def emptied(count):
        def change(population):
            population[10:, :count] = 0
            return population

        return checks(population=change).get("plausible_population")

    assert emptied(2) is None
    assert "empties in about 10%" in emptied(25).detail
    assert [emptied(25).is_absurd, emptied(200).is_absurd] == [False, True]


def test_an_area_outside_the_tested_range_is_named():
    assert "its population is" in checks("textbook", scale=0.01)["tested_range"].detail


@pytest.fixture
def db(demo_warehouse, tmp_path):
    return shutil.copy(demo_warehouse, tmp_path)


def test_a_slow_rise_of_deaths_through_the_pandemic_years_is_no_crisis(db):
    """DEMO's men have lost life expectancy since 2019, a little each year."""
    run = cohortcast.Warehouse(db).simulate("DEMO", trajectories=250, horizon=1)
    assert not run.summary().failed_checks
    assert run.quantiles("e0_male")["median"].item() == pytest.approx(77.66, abs=0.6)


@pytest.mark.long
def test_a_failed_check_tops_the_summary_and_the_report(db, cli, tmp_path):
    out = cli("simulate", "DEMO", *SMALL, "--set", "tested.tfr=[3, 4]", "--db", db).stdout
    assert out.splitlines()[2].startswith("Failed check: The model was not tested")
    assert "less than 1 a year" not in out
    house = cohortcast.Warehouse(db)
    assert house.query('select "check" from run_checks where not passed').rows() == [
        ("tested_range",)
    ]
    house.report(output=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert page.index("The model was not tested") < page.index("In brief")


def test_an_absurd_run_is_refused_and_replaces_nothing(db, cli):
    assert cli("simulate", "DEMO", *SMALL, "--run", "a", "--db", db).exit_code == 0
    absurd = ["--model", "textbook", "--set", "mortality.index.pin.drift=45", "--replace"]
    outcome = cli("simulate", "DEMO", *SMALL, "--run", "a", *absurd, "--db", db)
    assert outcome.exit_code == 1
    assert "is absurd" in outcome.stderr
    assert cohortcast.Warehouse(db).runs()["model"].to_list() == ["default"]


@pytest.mark.long
def test_one_random_path_is_not_called_the_median(db, cli):
    one = cli("simulate", "DEMO", "--trajectories", 1, "--to", 2030, "--db", db).stdout
    central = cli(
        "simulate", "DEMO", "--central", "--run", "c", "--label", "Plan", "--db", db
    ).stdout
    assert "Median" not in one + central
    assert "One random path" in one
    assert "--central gives" in one
    assert "Run c (Plan)" in central
    assert "Failed" not in central
    house = cohortcast.Warehouse(db)
    assert house.runs()["horizon"].to_list() == [5, 50]
    assert house.repeat("c", run="d").trajectories().equals(house.run("c").trajectories())


def test_all_areas_go_on_past_one_that_fails_and_end_in_one_table(db, cli):
    house = cohortcast.Warehouse(db)
    house.query(
        "insert into population select * replace ('BARE' as geo) from population where year = 2025",
        write=True,
    )
    outcome = cli("simulate", "--all", *SMALL, "--db", db)
    assert outcome.exit_code == 0
    assert "BARE was not simulated. BARE has no death rates" in outcome.stderr
    [line] = [line.split() for line in outcome.stdout.splitlines() if line.startswith("DEMO")]
    end = house.run(line[0]).quantiles("population").filter(pl.col("year") == 2045)
    assert float(line[4]) == pytest.approx(end["median"].item(), abs=1)
    assert "not both" in cli("simulate", "DEMO", "--all", "--db", db).stderr
    assert "Give either" in cli("backtest", "--db", db).stderr


def test_an_area_that_fails_while_it_is_written_undoes_only_itself(db, monkeypatch):
    house = cohortcast.Warehouse(db)
    for table in ("population", "mortality_rates", "fertility_rates"):
        twin = f"select * replace ('TWIN' as geo) from {table} where geo = 'DEMO'"
        house.query(f"insert into {table} {twin}", write=True)

    def fail_at_the_end(run, *_):
        if run.past.geo == "TWIN":
            raise cohortcast.UserError("Too late.")

    monkeypatch.setattr(all_areas, "LARGEST_HELD", 0)
    monkeypatch.setattr(store, "ROWS_PER_INSERT", 1)
    monkeypatch.setattr(Run, "_note_corrections", fail_at_the_end)
    runs = house.simulate(all=True, trajectories=20, horizon=5)
    assert runs.failures["TWIN"] == "Too late."
    stored = house.query("select distinct run from sim.cells")["run"]
    assert set(stored) == {run.name for run in runs} != set()
