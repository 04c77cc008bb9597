"""The command line as a whole, on the demo's data."""

import re
import shutil
import subprocess
import sys
from functools import partial

import pytest

from cohortcast.cli import app
from cohortcast.sim.jobs import demo
from cohortcast.warehouse.areas import resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, writing

NAMES = [command.callback.__name__.replace("_", "-") for command in app.registered_commands]


@pytest.mark.parametrize("name", NAMES)
def test_help_has_an_example(cli, name):
    assert re.search(rf"Examples?:\n +.*cohortcast {name}\b", cli(name, "--help").stdout)


@pytest.mark.parametrize("command", [["--help"], ["runs"], ["query", "from population limit 1"]])
def test_quick_commands_import_nothing_heavy(demo_warehouse, command, monkeypatch):
    monkeypatch.setenv("COHORTCAST_DB", str(demo_warehouse))
    python = [sys.executable, "-X", "importtime", "-m", "cohortcast"]
    process = subprocess.run([*python, *command], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in process.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"dbt", "statsmodels", "scipy", "polars", "pandas", "altair"}


def test_a_pipe_that_closes_early_is_no_error(demo_warehouse):
    query = '"$0" -m cohortcast query "from range(1e6::int)" --format csv --db "$1" | head -1'
    shell = subprocess.run(["sh", "-c", query, sys.executable, demo_warehouse], capture_output=True)
    assert (shell.stdout, shell.stderr) == (b"range\n", b"")


@pytest.mark.long
def test_the_demo_can_be_repeated(demo_warehouse, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(demo, "Request", partial(demo.Request, trajectories=100, horizon=5))
    db = shutil.copy(demo_warehouse, tmp_path)
    first = cli("demo", "--db", db)
    assert (first.exit_code, first.stderr) == (0, "")
    assert cli("demo", "--db", db) == first
    assert (
        cli("query", "select run from runs", "--format", "csv", "--db", db).stdout == "run\ndemo\n"
    )


def test_status_shows_years_sources_warnings_and_models(demo_warehouse, cli):
    outcome = cli("status", "--db", demo_warehouse)
    assert outcome.stderr == ""
    assert re.search(r"DEMO +Demoland \(synthetic\) +1960-2025 +1960-2024 .* tidy", outcome.stdout)
    assert re.search(r"5 areas +asmr +Rates of the oldest", outcome.stdout)
    assert re.search(r"\nDEMO: .*\bdefault\b", outcome.stdout)
    assert "DEMO1, DEMO2, DEMO3, DEMO4: none" in outcome.stdout


def test_status_of_one_area_marks_gaps_and_a_refresh_that_is_due(demo_warehouse, cli, tmp_path):
    db = shutil.copy(demo_warehouse, tmp_path)
    with writing(db) as connection:
        connection.execute("update coverage set years = years - 1 where measure = 'population'")
    outcome = cli("status", "demo", "--db", db)
    assert re.search(r"DEMO +population +1960-2025\* +tidy", outcome.stdout)
    assert "DEMO1" not in outcome.stdout
    assert "Run `cohortcast refresh`" in outcome.stderr


@pytest.mark.parametrize("text", ["DEU", "de", "DEUTNP", " germany "])
def test_an_area_is_found_by_code_alias_or_name(demo_warehouse, tmp_path, text):
    with writing(shutil.copy(demo_warehouse, tmp_path)) as connection:
        connection.execute("insert into areas (geo, name) values ('DEU', 'Germany')")
        assert resolve_area(connection, text) == "DEU"


def test_an_area_without_data_is_answered_with_those_that_have_some(demo_warehouse):
    with reading(demo_warehouse) as connection, pytest.raises(UserError, match="DEMO, DEMO1"):
        resolve_area(connection, "Germany")
