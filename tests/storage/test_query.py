"""The `query` command."""

import csv
import io
import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import polars as pl
import pytest

from cohortcast import Warehouse
from cohortcast.warehouse.terminal import answers

MIXED = """
    select 1 as n, -0.5 as negative, 0.1::float as small, 'a,"b"' || chr(10) || 'ü' as text,
        '' as empty, null as nothing, date '2020-01-31' as day, [1, 2] as list
"""


@pytest.fixture
def query(db, cli):
    return lambda *args: cli("query", *args, "--db", db)


def test_a_table_aligns_numbers_and_cuts_nothing(query):
    sql = f"from (values ('{'x' * 200}', 83237124.0::double), ('b', 0.199)) as t(name, n)"
    header, _, first, second = query(sql).stdout.splitlines()
    assert header.split() == ["name", "n"]
    assert first == f"{'x' * 200}  83237124"
    assert second.split() == ["b", "0.199"]
    assert len(second) == len(first)


def test_markup_and_escape_codes_stay_text_in_a_terminal(query):
    shown = query("select '[bold]' || chr(27) || '[2J' as text").stdout
    assert shown.splitlines()[-1] == r"[bold]\x1b[2J"


def test_a_table_that_is_cut_short_says_so(query, monkeypatch):
    monkeypatch.setattr(answers, "TABLE_ROWS", 3)
    outcome = query("from range(10)")
    assert outcome.stdout.split()[2:] == ["0", "1", "2"]
    assert "first 3 rows" in outcome.stderr


def test_csv(query):
    assert query(MIXED, "--format", "csv").stdout == (
        "n,negative,small,text,empty,nothing,day,list\n"
        '1,-0.5,0.1,"a,""b""\nü","",,2020-01-31,"[1, 2]"\n'
    )


def test_csv_keeps_the_order_of_many_rows(query):
    lines = query("from range(150000) order by 1 desc", "--format", "csv").stdout.split()
    assert lines[1:] == [str(n) for n in reversed(range(150_000))]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", '=A("x",1)'])
def test_formulas_stay_text_in_a_spreadsheet(query, text):
    name = text.replace('"', '""')
    outcome = query(f"""select '{text}' as "{name}", '-1.5' as number""", "--format", "csv")
    table = list(csv.reader(io.StringIO(outcome.stdout)))
    assert table == [[f"'{text}", "number"], [f"'{text}", "-1.5"]]


def test_json_is_valid_whatever_the_values(query):
    sql = f"select *, 'nan'::double as nan, 2 as n, null::double as gap from ({MIXED})"
    assert json.loads(query(sql, "--format", "json").stdout) == [
        {"n": 1, "negative": -0.5, "small": 0.1, "text": 'a,"b"\nü', "empty": "", "nothing": None}
        | {"day": "2020-01-31", "list": [1, 2], "nan": "nan", "n_1": 2, "gap": None}
    ]


def test_an_empty_result_keeps_its_shape(query):
    assert query("from my_view limit 0", "--format", "csv").stdout == "answer\n"
    assert json.loads(query("from my_view limit 0", "--format", "json").stdout) == []
    assert query("from my_view limit 0").stdout.split() == ["answer", "------"]


@pytest.mark.parametrize("format", ["csv", "json", "parquet"])
def test_the_suffix_of_the_output_picks_the_format(query, tmp_path, format):
    output = tmp_path / f"it's.{format}"
    assert query("from my_view", "--output", output).stdout == ""
    assert getattr(pl, f"read_{format}")(output).to_dicts() == [{"answer": 43}]


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("show tables", "my_view"),
        ("describe my_view", "INTEGER"),
        ("summarize my_view", "43"),
        ("explain from my_view", "my_table"),
        ("pivot squares on n using sum(square)", "9"),
        ("create temp table t as select 77; from t; -- the end", "77"),
        ("select timestamptz '2020-06-15 12:00:00+00'", "2020-06-1"),
    ],
)
def test_duckdbs_other_ways_to_ask(query, sql, expected):
    assert expected in query(sql).stdout
    assert expected in query(sql, "--format", "csv").stdout


def test_sql_from_standard_input(query, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("from my_view"))
    assert "43" in query("-").stdout


def test_a_failing_query_leaves_an_earlier_output_alone(query, tmp_path):
    output = tmp_path / "result.csv"
    output.write_text("earlier")
    sql = "select if(range < 90000, range, error('late')) from range(100000)"
    assert "late" in query(sql, "--output", output).stderr
    assert output.read_text() == "earlier"
    assert {file.name for file in tmp_path.iterdir()} == {"result.csv", "folder"}


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["delete from my_table"], "Add --write"),
        (["copy my_table to '{db}'"], "Add --write"),
        (["from my_view", "--format", "csv", "--output", "{db}"], "is the warehouse itself"),
        (["from my_view", "--output", "{db}/no/x.csv"], "a folder that exists"),
        (["from my_view", "--output", "{db}.docx"], "cannot tell a format"),
        (["from my_view", "--format", "parquet"], "Add --output"),
        (["from my_veiw"], "my_view"),
        (["selct 1"], "syntax error"),
        ([" -- nothing"], "no SQL"),
        (["--write", "delete from my_table; from nowhere"], "Nothing was changed"),
        (["--write", "delete from my_table; select error('x'); select 1"], "Nothing was changed"),
        (["--write", "delete from my_table; select error('x')"], "Nothing was changed"),
        (["--write", "delete from my_table; commit; from nowhere"], "Leave out BEGIN"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(db, query, arguments, reason):
    before = db.read_bytes()
    outcome = query(*(argument.format(db=db) for argument in arguments))
    assert outcome.exit_code == 1
    assert reason in outcome.stderr
    assert db.read_bytes() == before


def test_a_warehouse_named_with_a_tilde_is_not_taken_for_another_file(db, cli, monkeypatch):
    monkeypatch.setenv("HOME", str(db.parent))
    monkeypatch.setenv("COHORTCAST_DB", f"~/{db.name}")
    outcome = cli("query", "from my_view", "--format", "csv", "--output", db)
    assert "is the warehouse itself" in outcome.stderr
    assert cli("compact").stdout.startswith(f"Compacted {db} ")


def test_write_commits_all_statements(query, rows):
    outcome = query(
        "--write", "insert into my_table values (1), (2); delete from my_table where answer = 42"
    )
    assert outcome.stdout == "Done: 3 row(s) changed.\n"
    returned = query("--write", "insert into my_table values (3) returning answer")
    assert returned.stdout.split()[-1] == "3"
    assert rows("from my_table") == [(1,), (2,), (3,)]


def test_no_statement_reaches_a_server(query):
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET  # noqa: N815

    # Were these on, the statements below would make DuckDB fetch an extension from its own host.
    settings = "select value from duckdb_settings() where name like 'auto%_known_extensions'"
    assert query(settings, "--format", "csv").stdout.split()[1:] == ["false", "false"]
    assert "locked" in query("set autoinstall_known_extensions = true").stderr

    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        for sql in (f"from '{url}/data.csv'", f"install httpfs from '{url}'"):
            assert "never reaches the network" in query(sql).stderr
        server.shutdown()
    assert requests == []


def test_writing_has_the_memory_and_threads_of_reading(query):
    sql = "select current_setting('memory_limit'), current_setting('threads')"
    assert query(sql, "--write").stdout == query(sql).stdout != ""


@pytest.mark.parametrize(
    ("condition", "warning"),
    [
        ("run = 'Earlier'", "no run 'Earlier'. Did you mean 'earlier'?"),
        ("geo in ('DEMO', 'Mars')", "no geo 'Mars'. There are: DEMO."),
        ("run = 'earlier' and spec = 'run = ''x'' too'", ""),
    ],
)
def test_a_name_that_matches_nothing_is_named(db, cli, caplog, condition, warning):
    assert cli("query", f"select run from sim.runs where {condition}", "--db", db).exit_code == 0
    assert [text.removeprefix("Warning: There is ") for text in caplog.messages] == [
        warning
    ] * bool(warning)


@pytest.mark.parametrize(
    ("condition", "parameters"),
    [
        ("spec != '?' and geo = ? and run = ?", ["DEMO", "Earlier"]),
        ("run = $name and seed = $seed", {"seed": 1, "name": "Earlier"}),
        ("geo = $2 and run in $1", [["earlier", "Earlier"], "DEMO"]),
    ],
)
def test_so_is_a_parameter_that_matches_nothing(db, caplog, condition, parameters):
    Warehouse(db).query(f"select run from sim.runs where {condition}", parameters)
    assert caplog.messages == ["Warning: There is no run 'Earlier'. Did you mean 'earlier'?"]


def test_a_result_is_saved_as_a_workbook(db, cli, tmp_path):
    sql = "select '=1+1' as run, 2024 as year, 1234567.8 as persons, 2024 as year"
    assert cli("query", sql, "--output", file := tmp_path / "a.xlsx", "--db", db).exit_code == 0
    assert pl.read_excel(file).rows() == [("=1+1", 2024, pytest.approx(1234567.8), 2024)]
