"""The Python API, as a notebook uses it."""

import inspect
import runpy
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import duckdb
import numpy as np
import polars as pl
import pytest
from typer.main import get_command

import cohortcast
from cohortcast.cli import app
from cohortcast.sim import service
from cohortcast.warehouse.report import write_report

SMALL = {"trajectories": 20, "horizon": 5}


@pytest.fixture
def house(demo_warehouse, default_writing, tmp_path):
    return cohortcast.Warehouse(shutil.copy(demo_warehouse, str(tmp_path / "cohortcast.duckdb")))


def test_every_command_has_its_documented_method():
    manual = (Path(__file__).parents[2] / "docs/reference/python-api.md").read_text("utf-8")
    for name, command in get_command(app).commands.items():
        for action in getattr(command, "commands", [None]):
            method = "_".join(filter(None, [name, action])).replace("-", "_")
            assert inspect.getdoc(getattr(cohortcast.Warehouse, method))
            assert f"`{method}(" in manual


def test_the_api_and_the_command_give_the_same_trajectories(house, cli):
    own = house.simulate(
        "demo", run="api", seed=3, **SMALL,
        assume={"tfr": 1.3, "net_migrants": {2027: 500}}, settings={"mortality.window": 30},
    )  # fmt: skip
    outcome = cli(
        "simulate", "DEMO", "--run", "command", "--seed", 3, "--trajectories", 20, "--horizon", 5,
        "--assume", "tfr=1.3", "--assume", "net_migrants=500@2027", "--set", "mortality.window=30",
        "--db", house.path,
    )  # fmt: skip
    assert outcome.exit_code == 0
    assert len(own.trajectories()) == 20 * 6
    assert own.trajectories().equals(house.run("command").trajectories())


def test_quantiles_and_the_chart_are_those_of_the_trajectories(house):
    run = house.simulate("DEMO", **SMALL)
    last = run.trajectories("population").filter(pl.col("year") == 2030)["population"]
    row = run.quantiles("population").row(-1, named=True)
    assert [row["lower_80"], row["median"]] == pytest.approx(np.quantile(last, [0.1, 0.5]))
    datasets = run.chart("population").to_dict()["datasets"].values()
    assert row in [rows[-1] for rows in datasets]


def test_a_mistake_is_explained_in_the_words_of_python(house):
    run = house.simulate("DEMO", run="taken", **SMALL)
    with pytest.raises(cohortcast.UserError, match="replace=True"):
        house.simulate("DEMO", run="taken", **SMALL)
    with pytest.raises(cohortcast.UserError, match="Did you mean 'population'"):
        run.quantiles("populaton")
    with pytest.raises(cohortcast.UserError, match="no run 'Taken'"):
        house.run("Taken")
    with pytest.raises(cohortcast.UserError, match="nowhere"):
        house.query("from nowhere")


@pytest.mark.long
def test_it_works_beside_the_notebooks_own_reader(house, monkeypatch):
    monkeypatch.setenv("COHORTCAST_WAIT", "0")
    with duckdb.connect(house.path, read_only=True) as own:
        for name in ("first", "second"):
            assert len(house.simulate("DEMO", run=name, **SMALL).quantiles("tfr")) == 5
        house.drop("first")
        assert house.runs()["run"].to_list() == ["second"]
        assert own.sql("select count(*) from runs").fetchall() == [(0,)]
    with duckdb.connect(house.path) as own, pytest.raises(cohortcast.UserError, match="Close"):
        house.runs()


def test_a_notebook_shows_progress_and_a_summary_in_which_text_stays_text(house, monkeypatch):
    shown = []

    def show(bundle, **_):
        shown.append(bundle["text/html"])
        return SimpleNamespace(update=show)

    ipython = SimpleNamespace(
        get_ipython=lambda: SimpleNamespace(kernel=None), display=SimpleNamespace(display=show)
    )
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    page = house.simulate("DEMO", run="<i>", **SMALL)._repr_html_()
    assert 'value="20" max="20"' in shown[-2]
    assert shown[-1] == ""
    assert "Run &lt;i&gt;" in page
    assert "<td>Population</td>" in page


@pytest.mark.long
def test_the_first_releases_functions_take_strings_as_paths(house, tmp_path):
    db, page = str(house.path), tmp_path / "page.html"
    request = service.Request(["DEMO"], run="a", assumptions=["tfr=1.25"], **SMALL)
    assert service.simulate(db, request) == ["a"]
    assert service.repeat(db, "a", "b") == ["b"]
    assert house.run("b").quantiles("tfr")["median"].to_list() == pytest.approx([1.25] * 5)
    write_report(db, ["b"], str(page))
    assert "Demoland" in page.read_text("utf-8")


@pytest.mark.long
def test_the_example_notebook_runs(house, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "examples" / "notebook.py"))
    gains = names["by_year"].sort("year")["median"]
    assert gains[0] == 0 < gains[-1]
    assert (tmp_path / "migration.html").exists()
