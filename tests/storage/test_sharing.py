"""Several processes at one file."""

import os
import shutil
import stat
from types import SimpleNamespace

import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import drafting, manner, reading, writing

STORED = "select distinct run from sim.indicators order by run"


def test_a_tool_that_connects_during_a_write_is_not_locked_out(db, hold, rows, monkeypatch):
    monkeypatch.delenv("COHORTCAST_WRITE")
    with writing(db) as connection:
        connection.execute(f"insert into {db.stem}.main.my_table values (7)")
        assert hold("select count(*) from my_table").communicate("\n")[0] == "[(1,)]\n"
    assert rows("select count(*) from my_table") == [(2,)]


@pytest.mark.parametrize(("free", "words"), [(10**12, "=in-place spares"), (0, "cannot connect")])
def test_the_cost_of_a_copy_is_named(db, monkeypatch, caplog, free, words):
    monkeypatch.delenv("COHORTCAST_WRITE")
    monkeypatch.setattr(manner, "LARGE_BYTES", 1)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    assert manner.prefers_in_place(db) == (not free)
    assert words in caplog.text


def test_a_free_file_is_written_in_place_if_the_user_prefers(db, rows):
    inode = db.stat().st_ino
    with writing(db) as connection:
        connection.execute("insert into my_table values (7)")
    assert db.stat().st_ino == inode
    assert rows("select count(*) from my_table") == [(2,)]


def test_a_reader_neither_stops_writers_nor_is_disturbed(db, hold, rows, assert_whole):
    reader = hold("select total, (select count(*) from raw.numbers) from total")
    with writing(db) as connection:
        connection.execute("insert into raw.numbers values (4)")
    assert rows("select count(*) from raw.numbers") == [(4,)]
    assert reader.communicate("\n")[0] == "[(14, 3)]\n"
    assert_whole()


@pytest.mark.parametrize("is_held", [False, True])
def test_an_error_undoes_the_whole_write(db, hold, is_held, assert_whole):
    before = db.read_bytes()
    if is_held:
        hold("select 1")
    with pytest.raises(ZeroDivisionError), writing(db) as connection:
        connection.execute("delete from sim.indicators; drop view my_view")
        raise ZeroDivisionError
    assert db.read_bytes() == before
    assert_whole()


def test_a_program_that_keeps_writing_is_named(db, hold, cli, monkeypatch):
    holder = hold("select 1", "--write")
    monkeypatch.setenv("COHORTCAST_WAIT", "0.2")
    for command in (["runs"], ["refresh"], ["drop", "earlier"], ["compact"]):
        outcome = cli(*command, "--db", db)
        assert outcome.exit_code == 1, command
        assert f"PID {holder.pid}" in outcome.stderr, command
        assert "within 0.2 s" in outcome.stderr, command


@pytest.mark.long
def test_a_writer_waits_for_a_stated_time_and_then_goes_on(db, start, hold, rows):
    holder = hold("insert into my_table values (7)", "--write")
    writer = start("store", db, "patient")
    assert "Waiting up to 30 s" in writer.stderr.readline()
    holder.communicate("\n")
    assert writer.wait() == 0
    assert rows(STORED) == [("earlier",), ("patient",)]
    assert rows("select count(*) from my_table") == [(3,)]


@pytest.mark.parametrize("is_held", [pytest.param(False, marks=pytest.mark.long), True])
def test_writers_at_once_lose_no_run(db, start, hold, rows, is_held, assert_whole):
    if is_held:
        hold("select 1")
    first = start("store", db, "first", "--wait", ready=True)
    others = [start("store", db, name) for name in ("second", "third")]
    for other in others:
        assert f"another cohortcast command (PID {first.pid})" in other.stderr.readline()
    first.communicate("\n")
    assert [process.wait() for process in (first, *others)] == [0, 0, 0]
    assert rows(STORED) == [("earlier",), ("first",), ("second",), ("third",)]
    assert_whole()


def test_a_reading_command_leaves_a_running_draft_alone(db, start):
    with drafting(db) as draft:
        assert start("runs", "--db", db).wait() == 0
        assert draft.path.exists()


def test_other_programs_cannot_write_behind_a_draft(db, hold):
    with drafting(db):
        _, complaint = hold("delete from my_table", "--write", ready=False).communicate("\n")
    assert f"PID {os.getpid()}" in complaint


def test_a_write_that_slips_in_behind_a_draft_is_kept(db, hold, rows):
    with pytest.raises(UserError, match="Another program wrote"), drafting(db):
        db.read_bytes()  # As `refresh .` would. Closing any handle drops a POSIX lock.
        hold("delete from my_table", "--write", ready=False).communicate("\n")
    assert rows("from my_table") == []


def test_replacing_keeps_a_symbolic_link_and_the_mode(db, tmp_path, cli):
    link = tmp_path / "link.duckdb"
    link.symlink_to(db)
    db.chmod(0o640)
    inode = db.stat().st_ino
    assert cli("compact", "--db", link).exit_code == 0
    assert link.is_symlink()
    assert db.stat().st_ino != inode
    assert stat.S_IMODE(db.stat().st_mode) == 0o640
    with reading(link) as connection:
        assert connection.execute("from my_view").fetchall() == [(43,)]
