"""`cohortcast report`: what it writes, and what it refuses."""

import time
from threading import Event

import duckdb
import pytest

import cohortcast.warehouse.report
from cohortcast.warehouse.report import aside
from report.pages import Page


def test_it_writes_report_html_with_the_given_title(cli, warehouse, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("report", "least", "least", "--title", "<b>Outlook", "--db", warehouse)
    assert (outcome.exit_code, outcome.stdout) == (0, "Wrote the report on least to report.html\n")
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
    assert "<h1>&lt;b&gt;Outlook</h1>" in Page(tmp_path / "report.html").markup


def test_an_unknown_run_is_refused_with_the_stored_ones(cli, warehouse, tmp_path):
    outcome = cli("report", "long", "nope", "--output", tmp_path / "a.html", "--db", warehouse)
    assert outcome.exit_code == 1
    assert "There is no run 'nope'. Stored runs: least, long" in outcome.stderr
    assert not list(tmp_path.iterdir())


def test_a_warehouse_without_runs_is_told_how_to_get_one(cli, demo_warehouse, tmp_path):
    outcome = cli("report", "--output", tmp_path / "a.html", "--db", demo_warehouse)
    assert outcome.exit_code == 1 and "cohortcast simulate" in outcome.stderr


@pytest.mark.parametrize("target", ["itself", "link", "log", "another"])
def test_no_database_is_overwritten(cli, warehouse, tmp_path, target):
    db, other = tmp_path / "own.duckdb", tmp_path / "other.html"
    with warehouse.open("rb") as file:
        header = file.read(4096)
    db.write_bytes(header)
    other.write_bytes(header)
    (tmp_path / "link.html").symlink_to(db)
    output = {"itself": db, "link": tmp_path / "link.html", "log": f"{db}.wal", "another": other}
    outcome = cli("report", "--output", output[target], "--db", db)
    assert outcome.exit_code == 1 and "left untouched" in outcome.stderr
    assert db.read_bytes() == other.read_bytes() == header
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("r.pdf", "r.html, open it in a browser, and print"), ("r.XLSX", "`cohortcast export`")],
)
def test_the_name_of_another_format_is_told_what_to_do(cli, warehouse, tmp_path, name, remedy):
    outcome = cli("report", "--output", tmp_path / name, "--db", warehouse)
    assert outcome.exit_code == 1 and remedy in " ".join(outcome.stderr.split())
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("output", [".", "absent/a.html"])
def test_an_impossible_output_is_explained(cli, warehouse, tmp_path, output):
    outcome = cli("report", "--output", tmp_path / output, "--db", warehouse)
    assert outcome.exit_code == 1 and "Cannot write" in outcome.stderr


def test_a_failure_leaves_the_earlier_report(warehouse, tmp_path, monkeypatch):
    def fail(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(cohortcast.warehouse.report, "outline", fail)
    (output := tmp_path / "a.html").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        cohortcast.warehouse.report.write_report(warehouse, [], output)
    assert output.read_text() == "earlier" and list(tmp_path.iterdir()) == [output]


def test_a_query_that_is_only_about_to_execute_is_abandoned_too(monkeypatch):
    started, fetch = Event(), aside.fetch

    def fetch_late(*arguments):
        started.set()
        time.sleep(0.05)
        return fetch(*arguments)

    monkeypatch.setattr(aside, "fetch", fetch_late)
    with duckdb.connect() as connection, aside.queries_aside(connection) as submit:
        query = submit("select sum(hash(range)) from range(2_000_000_000)", {})
        started.wait()
    assert isinstance(query.exception(), duckdb.InterruptException)
