"""Export, on a few hand-made tables. test_public_relations.py exports the real ones."""

import subprocess
import sys
import zipfile
from pathlib import Path

import duckdb
import polars as pl
import pyarrow.parquet as pq
import pytest
from xlsxwriter import Workbook

from cohortcast.warehouse.file import atomic, writing
from cohortcast.warehouse.outputs.export import FORMATS, workbook

AWKWARD = "=1+1'; --"
TEXTS = [AWKWARD, "{=A1}", "+1", "@x", "007", "mailto:a@example.org", "<r><t>&</t></r>"]
TABLES = """
    create table heights (geo varchar, cm double);
    insert into heights values ('AAA', 1.5), ('BBB', 2.5), (null, 3.5);
    comment on table heights is 'One row per area.';
    comment on column heights.cm is 'The area''s height, in cm.';
    create view outlook as select run, geo, seed from sim.runs;
    comment on view outlook is 'One row per run.';
    create view paths as select run, 1 as trajectory from sim.runs;
    comment on view paths is 'One row per trajectory.';
    create table policy_notes (run varchar, geo varchar);
    insert into policy_notes values ('b', 'BBB'), ('c', 'BBB'), (null, 'AAA'), (null, 'BBB');
    create view broken as select note::integer from (select 'x' as note);
    create table notes as select 'private' as note;
"""


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "small.duckdb"
    with writing(path, create=True) as connection:
        connection.execute("drop table sim.runs")
        connection.execute("create table sim.runs (run varchar, geo varchar, seed bigint)")
        connection.execute("insert into sim.runs values (?, 'AAA', 1), ('b', 'BBB', 2)", [AWKWARD])
        connection.execute("alter table sim.runs add created_at timestamp default '2020-01-01'")
        connection.execute(TABLES)
        connection.execute("create table texts as select unnest(?) as text", [TEXTS])
        connection.execute("create table extremes as select 9007199254740993, repeat('x', 40000)")
    return path


@pytest.fixture
def export(cli, db):
    return lambda output, *args: cli("export", "--db", db, "--output", output, *args)


@pytest.fixture(params=FORMATS)
def output(request, tmp_path):
    return tmp_path / f"out.{request.param}"


def read(output, table):
    if output.suffix == ".xlsx":
        return pl.read_excel(output, sheet_name=table).rows()
    if output.suffix == ".csv":
        rows = pl.read_csv(output / f"{table}.csv").rows()
        return [
            tuple(cell.removeprefix("'") if isinstance(cell, str) else cell for cell in row)
            for row in rows
        ]
    if output.suffix == ".parquet":
        return pl.read_parquet(output / f"{table}.parquet").rows()
    with duckdb.connect(output, read_only=True) as connection:
        return connection.table(table).fetchall()


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_run_comes_with_the_rows_of_its_area_and_their_descriptions(export, output):
    assert export(output, AWKWARD).exit_code == 0

    assert read(output, "outlook") == [(AWKWARD, "AAA", 1)]
    assert read(output, "heights") == [("AAA", 1.5), (None, 3.5)]
    dictionary = read(output, "data_dictionary")
    assert ("heights", "One row per area.", "cm", "The area's height, in cm.") in dictionary
    assert not {"paths", "notes"} & {row[0] for row in dictionary}


def test_a_run_comes_with_the_notes_that_hold_for_all_runs_of_its_area(export, tmp_path):
    export(output := tmp_path / "out.duckdb", "b", "--table", "policy_notes")

    assert read(output, "policy_notes") == [("b", "BBB"), (None, "BBB")]


def test_an_earlier_export_is_replaced_whole(export, output):
    export(output, "b")

    assert export(output, "--table", "outlook", "--table", "notes").exit_code == 0

    assert len(read(output, "outlook")) == 2
    assert read(output, "notes") == [("private",)]
    assert list(output.parent.rglob("heights*")) == []
    assert list(output.parent.iterdir()) == [output]


def test_a_folder_is_replaced_where_it_cannot_be_swapped(export, tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_RENAME_EXCHANGE", -1)
    export(output := tmp_path / "out.parquet", "b")

    export(output)

    assert len(read(output, "outlook")) == 2


def test_a_failure_half_way_keeps_the_earlier_export(export, output, monkeypatch):
    export(output, "b")
    before, writer = snapshot(output.parent), FORMATS[output.suffix[1:]]
    write = writer.write

    def fill_the_disk(path, tables):
        write(path, [next(tables)])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writer, "write", fill_the_disk)

    assert "No space left on device" in export(output).stderr
    assert snapshot(output.parent) == before


@pytest.mark.parametrize("read_only", [True, False])
def test_a_dashboard_can_stay_attached(export, tmp_path, read_only):
    export(output := tmp_path / "out.duckdb", "b")
    dashboard = (
        f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); "
        "print(flush=True); input(); print(c.sql('select run from outlook').fetchall())"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", dashboard, output], **pipes) as process:
        process.stdout.readline()

        assert export(output).exit_code == 0

        assert process.communicate("\n")[0] == "[('b',)]\n"
    assert len(read(output, "outlook")) == 2


def add_own_table(output):
    if output.suffix == ".xlsx":
        Workbook(output).close()
    elif output.suffix in (".parquet", ".csv"):
        output.mkdir(exist_ok=True)
        pl.DataFrame({"a": [1]}).write_parquet(output / "mine.parquet")
    else:
        with duckdb.connect(output) as connection:
            connection.execute("create table mine as select 1")


@pytest.mark.parametrize("case", ["text", "same format", "edited export"])
def test_other_peoples_work_is_never_replaced(export, output, case):
    if case == "edited export":
        export(output)
    if case == "text":
        output.write_text("mine")
    else:
        add_own_table(output)
    before = snapshot(output.parent)

    assert "left untouched" in export(output).stderr
    assert snapshot(output.parent) == before


def test_the_warehouse_is_never_replaced(export, db, tmp_path):
    (link := tmp_path / "link.duckdb").symlink_to(db)
    before = db.read_bytes()

    for output in (db, link, f"{db}.wal"):
        assert "is the warehouse" in export(output, "--format", "duckdb").stderr
    assert db.read_bytes() == before


def test_another_programs_pending_writes_do_not_meet_a_new_file(export, tmp_path):
    Path(f"{tmp_path}/out.duckdb.wal").touch()

    assert "Another program is writing" in export(tmp_path / "out.duckdb").stderr


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["out.duckdb", "c"], "There is no run 'c'"),
        (["out.duckdb", "--table", "height"], "no table 'height'. Did you mean 'heights'?"),
        (["out.xls"], "Did you mean 'xlsx'?"),
        (["out.duckdb", "--table", "paths"], "single trajectories"),
        (["out.xlsx", "--table", "broken"], "broken cannot be read"),
        (["out.txt"], "names no format"),
        (["out", "--format", "ods"], "duckdb, parquet, csv, xlsx"),
        (["out.xlsx", "--format", "duckdb"], "misleading name"),
        (["."], "Name a new one"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(export, tmp_path, monkeypatch, args, message):
    monkeypatch.chdir(tmp_path)

    outcome = export(*args)

    assert outcome.exit_code == 1
    assert message in outcome.stderr
    assert list(tmp_path.iterdir()) == []


def test_parquet_files_carry_their_descriptions(export, tmp_path):
    export(tmp_path / "out", "--format", "parquet")

    schema = pq.read_schema(tmp_path / "out" / "heights.parquet")
    assert schema.field("cm").metadata[b"description"] == b"The area's height, in cm."


def test_text_stays_text_in_a_workbook(export, tmp_path):
    export(output := tmp_path / "out.xlsx", "--table", "texts")

    assert [text for (text,) in read(output, "texts")] == sorted(TEXTS)
    with zipfile.ZipFile(output) as archive:
        sheet = archive.read("xl/worksheets/sheet2.xml").decode()
    assert "</f>" not in sheet
    assert "hyperlink" not in sheet


def test_a_workbook_has_number_formats_units_and_a_frozen_header(export, tmp_path):
    export(output := tmp_path / "out.xlsx", "--table", "heights")

    with zipfile.ZipFile(output) as archive:
        assert 'state="frozen"' in archive.read("xl/worksheets/sheet2.xml").decode()
        assert "in cm." in archive.read("xl/comments2.xml").decode()
        assert "#,##0;0.000" in archive.read("xl/styles.xml").decode()


def test_rows_beyond_a_sheet_continue_on_the_next(export, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 4)

    outcome = export(output := tmp_path / "out.xlsx", "--table", "texts")

    assert "spread over the sheets texts, texts (2)" in outcome.stderr
    assert [text for (text,) in read(output, "texts") + read(output, "texts (2)")] == sorted(TEXTS)


def test_what_excel_cannot_hold_is_kept_as_text_or_reported(export, tmp_path):
    outcome = export(output := tmp_path / "out.xlsx", "--table", "extremes")

    assert read(output, "extremes") == [("9007199254740993", "x" * 32_767)]
    assert "cut at Excel's limit" in outcome.stderr
