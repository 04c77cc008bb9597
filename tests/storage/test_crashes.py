"""kill -9, Ctrl-C and a full disk, suffered by real processes."""

import shutil
import signal
import subprocess
import sys
import time
from collections import namedtuple
from contextlib import suppress
from pathlib import Path

import duckdb
import psutil
import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import require_free_space, writing

MANY = 400_000  # Rows enough for DuckDB to write them out before the commit.
NEW_RUN = """
    select (select count(*) from sim.indicators where run = 'new'),
        (select count(*) from sim.sources where run = 'new')
"""
BEFORE_THE_RENAME = "cohortcast.warehouse.file.disk:replace_durably"


def allotted_size(rows):
    """The header and all blocks. The file is shorter if its last block was never written."""
    return rows("select 3 * 4096 + total_blocks * block_size from pragma_database_size()")[0][0]


def has_ended(process):
    """An orphan stays a zombie where nothing reaps it, as in a container."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def add_a_number(db):
    with writing(db) as connection:
        connection.execute("insert into raw.numbers values (4)")


@pytest.mark.long
@pytest.mark.parametrize(
    ("stop", "is_held"), [(signal.SIGKILL, False), (signal.SIGKILL, True), (signal.SIGINT, False)]
)
def test_a_stopped_write_is_whole_or_absent(db, start, hold, rows, assert_whole, stop, is_held):
    """Stops it ever later in its inserts, commit and rename, until it gets through."""
    if is_held:
        hold("select 1")
    delay, size = 0.0, allotted_size(rows)
    while rows(NEW_RUN) == [(0, 0)]:
        assert db.stat().st_size <= size or db.with_suffix(".duckdb.wal").exists()
        writer = start("store", db, "new", "--rows", MANY, "--wait", ready=True)
        print(file=writer.stdin, flush=True)
        with suppress(subprocess.TimeoutExpired):
            writer.wait(delay)
        writer.send_signal(stop)
        assert "Traceback" not in writer.communicate()[1]
        assert_whole()
        delay = 3 * delay + 0.04
    assert delay > 0.04, "the first attempt was meant to be stopped"
    assert rows(NEW_RUN) == [(MANY, 2)]


@pytest.mark.long
def test_ctrl_c_ends_a_statement_that_would_run_for_hours(db, start, assert_whole):
    sql = "delete from my_table; select sum(random()) from range(1e13::bigint)"
    command = start("query", "--write", sql, "--db", db, "--grace", 0.3)
    while not list(db.parent.glob(".*.work")):
        assert command.poll() is None
        time.sleep(0.05)
    time.sleep(0.5)
    command.send_signal(signal.SIGINT)
    assert command.communicate(timeout=60) == ("", "")
    assert command.returncode == 130
    assert_whole()


@pytest.mark.long
@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_refresh_changes_nothing_and_takes_dbt_along(db, start, assert_whole, stop):
    add_a_number(db)
    before = db.read_bytes()
    command = start("refresh", "--db", db, "--grace", 600)
    while not (children := psutil.Process(command.pid).children()):
        assert command.poll() is None
        time.sleep(0.05)
    time.sleep(0.3)
    if stop == signal.SIGINT:
        children[0].suspend()  # Ctrl-C must not wait for dbt's next word.
    command.send_signal(stop)
    try:
        assert command.communicate(timeout=30) == ("", "")
    finally:
        with suppress(psutil.NoSuchProcess):
            children[0].resume()
    assert command.returncode == (130 if stop == signal.SIGINT else -stop)
    deadline = time.monotonic() + 2
    while not all(map(has_ended, children)):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    assert db.read_bytes() == before
    assert_whole()


def test_a_command_killed_within_its_transaction_changes_nothing(db, start, assert_whole):
    fault = ["--die-in", "cohortcast.warehouse.outputs.query:_has_returning"]
    sql = "drop view my_view; delete from sim.indicators"
    assert start("query", "--write", sql, *fault, "--db", db).wait() == -signal.SIGKILL
    assert list(db.parent.glob(".*.work/*"))
    assert_whole()


@pytest.mark.long
def test_commits_in_the_log_of_a_crashed_program_count_once(db, start, hold, rows, cli):
    crashed = hold("insert into my_table values (7)", "--write")
    crashed.kill()
    crashed.wait()
    assert db.with_suffix(".duckdb.wal").stat().st_size > 0
    hold("select 1")

    assert start("store", db, "new", "--die-in", BEFORE_THE_RENAME).wait() == -signal.SIGKILL
    assert cli("query", "from my_table", "--format", "csv", "--db", db).stdout == "answer\n42\n7\n"

    assert start("store", db, "new").wait() == 0
    assert rows("from my_table") == [(42,), (7,)]


@pytest.mark.parametrize("manner", ["copy", "in-place"])
def test_a_log_that_duckdb_cannot_replay_on_opening_is_taken_in(
    db, cli, rows, tmp_path, monkeypatch, assert_whole, manner
):
    monkeypatch.setenv("COHORTCAST_WRITE", manner)
    with duckdb.connect(twin := shutil.copy(db, tmp_path)) as connection:
        connection.execute("alter table pension_policies add note text default 'logged'")
        shutil.copy(f"{twin}.wal", db.parent)  # What a crash would leave at this moment.
    assert "logged" in cli("query", "select note from pension_policies", "--db", db).stdout
    assert cli("query", "--write", "delete from raw.numbers", "--db", db).exit_code == 0
    assert rows("select note from pension_policies") == [("logged",)]
    assert_whole()


@pytest.mark.parametrize("is_held", [False, pytest.param(True, marks=pytest.mark.long)])
def test_a_file_that_cannot_grow_stays_whole(db, start, hold, rows, assert_whole, is_held):
    if is_held:
        hold("select 1")
    limit = db.stat().st_size + 1_000_000
    writer = start("store", db, "new", "--rows", MANY, "--file-limit", limit)
    assert writer.communicate()[1].startswith("Error: The disk ran out of space")
    assert rows(NEW_RUN) == [(0, 0)]
    assert_whole()


@pytest.mark.long
def test_a_full_disk_gives_a_message_and_gets_its_space_back(db, tmp_path, rows, assert_whole):
    """On a real file system of a few megabytes, mounted where only this test sees it."""
    private = ["unshare", "--map-root-user", "--mount"]
    mount = f"mount -t tmpfs -o size={db.stat().st_size + 4_000_000} tmpfs disk"
    (tmp_path / "disk").mkdir()
    if not shutil.which("unshare") or subprocess.call([*private, *mount.split()], cwd=tmp_path):
        pytest.skip("this system does not let a process mount a file system of its own")
    script = f"""
        {mount} && cp "$1" disk/full.duckdb
        "$2" -P "$3" store disk/full.duckdb new --rows {MANY}
        cp disk/full.duckdb "$1"
    """
    size, actor = allotted_size(rows), Path(__file__).with_name("actor.py")
    shell = [*private, "sh", "-c", script, "sh", db, sys.executable, actor]
    outcome = subprocess.run(shell, cwd=tmp_path, capture_output=True, text=True)
    assert outcome.stderr.startswith("Error: The disk ran out of space")
    assert db.stat().st_size <= size
    assert rows(NEW_RUN) == [(0, 0)]
    assert_whole()


@pytest.mark.long
def test_a_disk_that_fills_under_dbt_is_not_blamed_on_the_data(db, start, assert_whole):
    with writing(db) as connection:
        connection.execute("drop table raw.numbers")
        connection.execute("create view raw.numbers as select random() as n from range(1000000)")
    command = start("refresh", "--db", db, "--file-limit", db.stat().st_size + 2_000_000)
    assert command.communicate()[1].startswith("Error: The disk ran out of space")
    assert_whole()


def test_work_beyond_the_free_disk_is_refused_with_its_size(db):
    require_free_space(db, 1)
    with pytest.raises(UserError, match=r"needs 5,000,000\.0 GB"):
        require_free_space(db, 5 * 10**15)


@pytest.mark.parametrize("command", ["refresh", "compact"])
def test_a_draft_without_room_is_refused_before_it_starts(db, cli, monkeypatch, command):
    usage = namedtuple("usage", "free")(100_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "only 0.1 MB are free" in cli(command, "--db", db).stderr
