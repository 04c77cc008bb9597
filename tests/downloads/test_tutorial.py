"""One user types the README and then the tutorial, with a stand-in for Eurostat."""

import re
import shutil

import pytest

from cohortcast.warehouse.file import reading
from docs.manual import README, TUTORIAL, blocks, commands
from downloads.country import history
from downloads.fake_eurostat import serve_eurostat

YEARS = 40
SMALLER = {
    "simulate": ["--trajectories", 20],
    "backtest": ["--trajectories", 20, "--jump-off", 2015],
}


@pytest.fixture
def db(demo_warehouse, tmp_path):
    """The warehouse as `make demo` leaves it, but for its run."""
    return shutil.copyfile(demo_warehouse, tmp_path / "cohortcast.duckdb")


@pytest.fixture
def typed(db, server, cli, monkeypatch):
    """Runs a command of the manual beside that warehouse, with few trajectories."""
    serve_eurostat(server, years=YEARS)
    monkeypatch.chdir(db.parent)

    def run(words):
        outcome = cli(*words, *SMALLER.get(words[0], []))
        assert outcome.exit_code == 0, (words, outcome.stderr)
        assert "Skipped" not in outcome.stderr
        return outcome

    return run


def test_the_readmes_first_three_commands_give_a_forecast(typed, db, server, folder):
    for words in commands(README)[:3]:
        assert "Failed check" not in typed(words).stdout

    with reading(db) as connection:
        start = connection.execute(
            "select year, median from forecast_quantiles where indicator = 'population' order by 1"
        ).fetchall()[0]
        origins = connection.sql("select url, licence from source_files where url > ''").fetchall()
        breaks = connection.sql("select year from known_breaks where geo = 'DEU'").fetchall()
    # Eurostat's German stock falls from 81.8 to 80.2 million on 1 January 2011, not 2012.
    assert (2011,) in breaks
    assert (2012,) not in breaks
    assert start == (2023, pytest.approx(history(YEARS)[2023].start.sum(), rel=1e-6))
    assert len(origins) == len(list(folder.glob("*.gz")))
    assert all(url.startswith(server.url) and "CC BY" in licence for url, licence in origins)


@pytest.mark.long
def test_the_readme_and_the_tutorial_work_as_written(typed, db):
    for words in commands(README) + commands(TUTORIAL):
        outcome = typed(words)
        if words[0] in ("query", "policy"):
            assert re.search(r"^(\d{4}|true) ", outcome.stdout, re.MULTILINE), words
            assert "Warning" not in outcome.stderr, words
    [program] = blocks(README, "python")
    exec(program, {})

    assert "up_to_69" in db.with_name("outlook.html").read_text("utf-8")
    with reading(db) as connection:
        premiums = connection.sql("""
            select policy, arg_min(median, year), arg_max(median, year) from premium_rates
            where run = 'outlook' and policy not like 'constant%'
            group by policy order by 3
        """).fetchall()
    # Both reforms start from the actual rate, and a later retirement lowers the premium.
    assert [policy for policy, *_ in premiums] == ["up_to_69", "up_to_68", "german_law"]
    assert [first for _, first, _ in premiums] == pytest.approx([0.186] * 3)
