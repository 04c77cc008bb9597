"""A writer's private folder, the draft of the file in it, and clearing up after a crash."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast import __version__
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import disk, format, locks
from cohortcast.warehouse.file.connections import attach, connect, connect_writer, open_warehouse

# dbt writes the file's name into what it parses. With one name for all drafts, one parse serves.
DRAFT_NAME = "cohortcast.duckdb"
_FINISHED = "finished"
_SET_ASIDE_LOG = "replaced.wal"
_HEADER_BYTES = 3 * 4096  # What comes before the first block of a DuckDB file.


@dataclass
class Draft:
    """The next state of the warehouse, which nobody else sees until it is published."""

    path: Path
    has_final_name: bool = False  # and is opened under no other
    is_wanted: bool = True

    def connect(self) -> DuckDBPyConnection:
        return connect_writer(self.path, self.path.parent)

    def connect_as(self, name: str) -> DuckDBPyConnection:
        """Under the warehouse's name, by which an analyst's SQL may call the database."""
        return attach(self.path, name)

    def discard(self) -> None:
        """Leave the warehouse as it is."""
        self.is_wanted = False


@contextmanager
def sole_writer(path: Path) -> Iterator[Path]:
    """Keep other commands from writing to `path`. Gives a scratch folder on the same disk."""
    if path.exists() and not os.access(path, os.W_OK):
        raise UserError(f"{path} is read-only. Make it writable, or work on a copy.")
    with disk.explaining_faults(path):
        lock = locks.writers_lock(path)
        locks.patiently(lambda: locks.acquire(lock, path), path)
        try:
            _clear(path)
            scratch = locks.work_folder(path) / str(os.getpid())
            scratch.mkdir(parents=True)
            yield scratch
            shutil.rmtree(scratch.parent, ignore_errors=True)
        finally:
            _clear(path)
            lock.release()


def clear_leftovers(path: Path) -> None:
    """Remove what a killed command left, unless it is a running command's or not ours to remove."""
    if locks.work_folder(path).exists():
        with suppress(OSError), locks.writers_lock(path).acquire(blocking=False):
            _clear(path)


@contextmanager
def new_file(path: Path, draft: Draft) -> Iterator[Draft]:
    """A draft of an empty warehouse."""
    with draft.connect() as connection:
        format.create(connection)
    yield draft
    if draft.is_wanted:
        _publish(draft, path, expected=[])


@contextmanager
def replacement(path: Path, draft: Draft, *, copy: bool, allow_older: bool) -> Iterator[Draft]:
    """A draft that starts as a copy of the warehouse, or else is the caller's to create."""
    with open_warehouse(path, allow_older=allow_older):
        state = _state(path)
        if copy:
            _copy(path, draft.path)
    # Our read lock keeps other programs from writing what the draft would then wipe out. It is
    # taken anew at each step, because a process loses it by closing any handle to the file.
    with open_warehouse(path, allow_older=True):
        yield draft
    if draft.is_wanted:
        with open_warehouse(path, allow_older=True) as guard:
            if os.name == "nt":  # Windows replaces no open file, which guards it just as well.
                guard.close()
            _publish(draft, path, expected=state)


def _copy(path: Path, copy: Path) -> None:
    disk.require_free_space(path, path.stat().st_size)
    copy.touch(mode=0o600)
    shutil.copyfile(path, copy)
    if _log(path).exists():
        shutil.copyfile(_log(path), _log(copy))


def _publish(draft: Draft, path: Path, expected: list[tuple[int, int]]) -> None:
    finished = _finish(draft, path.name)
    if _state(path) != expected:
        raise UserError(
            f"Another program wrote to {path} while this command ran. Its changes were kept and "
            "this command's were not. Run the command again."
        )
    # The old file's log must not be replayed on the new file, nor be lost before that is in place.
    if _log(path).exists():
        _log(path).replace(draft.path.with_name(_SET_ASIDE_LOG))
    disk.replace_durably(finished, path)


def _finish(draft: Draft, name: str) -> Path:
    """Write the draft out in full, under the warehouse's name.

    An index records the name that the file had at its last checkpoint, and
    DuckDB 1.1 refuses the file under any other.
    """
    finished = draft.path.with_name(_FINISHED) / name
    finished.parent.mkdir()
    if _log(draft.path).exists():
        _log(draft.path).replace(_log(finished))
    draft.path.replace(finished)
    if draft.has_final_name and not _log(finished).exists():
        return finished  # Closing its connection has done it.
    with connect_writer(finished, draft.path.parent) as connection:
        # Without a change to write, DuckDB skips the checkpoint.
        connection.execute(f"comment on table meta.format is 'Written by cohortcast {__version__}'")
        connection.execute("checkpoint")
    return finished


def _clear(path: Path) -> None:
    """Undo what a command that failed or was killed had begun."""
    folder = locks.work_folder(path)
    if not folder.exists():
        return
    for log in folder.glob(f"*/{_SET_ASIDE_LOG}"):
        finished = log.with_name(_FINISHED) / path.name
        if finished.exists():  # The draft never took the file's place.
            log.replace(_log(path))
    shutil.rmtree(folder, ignore_errors=True)
    # Ctrl-C can leave a connection of ours open, which is a UserError here.
    with suppress(OSError, duckdb.Error, locks.BusyError, UserError):
        _cut_uncommitted_tail(path)


def _cut_uncommitted_tail(path: Path) -> None:
    """DuckDB appends large inserts before the commit, and leaves them there if none follows."""
    with connect(path, read_only=True) as connection:  # While this is open, nobody writes.
        if format.stored_version(connection) != format.current_version() or _log(path).exists():
            return
        [(blocks,)] = connection.execute(
            "select total_blocks * block_size from pragma_database_size()"
        ).fetchall()
        if path.stat().st_size > _HEADER_BYTES + blocks > _HEADER_BYTES:
            os.truncate(path, _HEADER_BYTES + blocks)


def _log(path: Path) -> Path:
    """DuckDB's write-ahead log: commits that are not yet in the file itself."""
    return path.with_name(f"{path.name}.wal")


def _state(path: Path) -> list[tuple[int, int]]:
    if not path.exists():
        return []
    stats = [file.stat() for file in (path, _log(path)) if file.exists()]
    return [(stat.st_size, stat.st_mtime_ns) for stat in stats]
