"""DuckDB connections with our settings, to files that are checked to be ours."""

import os
import tempfile
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import format, locks
from cohortcast.warehouse.file.sql import identifier, literal

STORAGE_VERSION = "v1.0.0"  # What DuckDB 2 writes by default, no 1.x client can open.

# DuckDB keeps written blocks in memory up to this limit, and spills larger work to disk.
WRITER_MEGABYTES = 512
# A thread that scans the cells pins a block or more of each age, and cannot spill those.
MEGABYTES_PER_THREAD = 128

_RESERVED_NAMES = ("main", "memory", "system", "temp")

Config = dict[str, str | bool | int | float | list[str]]


def connect(path: Path, *, read_only: bool = False) -> DuckDBPyConnection:
    """Open any DuckDB file, or raise `BusyError`."""
    try:
        connection = _open(path, read_only)
    except duckdb.Error as error:
        raise locks.as_conflict(error, path) or error from None
    connection.execute("set enable_progress_bar = false")
    return connection


def attach(path: Path, name: str, *, read_only: bool = False) -> DuckDBPyConnection:
    """Open a file as the database `name`, whatever the file is called."""
    connection = duckdb.connect(":memory:", config=_config(read_only))
    database = identifier("warehouse" if name.lower() in _RESERVED_NAMES else name)
    try:
        connection.execute(
            f"attach {literal(path)} as {database} {'(read_only)' * read_only};"
            f"use {database}; detach memory"
        )
    except duckdb.Error:
        connection.close()
        raise
    return connection


def _config(read_only: bool) -> Config:
    config: Config = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "storage_compatibility_version": STORAGE_VERSION,
    }
    if read_only:  # A reader may have no right to write beside the file.
        config["temp_directory"] = str(Path(tempfile.gettempdir(), f"cohortcast-{os.getpid()}"))
    return config


def _open(path: Path, read_only: bool) -> DuckDBPyConnection:
    try:
        return duckdb.connect(path, read_only=read_only, config=_config(read_only))
    except duckdb.CatalogException as error:
        if "replaying WAL" not in str(error):
            raise
        return _open_after_a_crash(path, read_only)
    except duckdb.ConnectionException:
        if not read_only:
            raise
    # The caller has the file open too, as a notebook may, and DuckDB would share that database
    # with its settings. Attached to a database of our own, the file is read as it is now.
    try:
        return attach(path, path.stem, read_only=True)
    except duckdb.Error as error:
        if "Unique file handle conflict" in str(error):
            raise UserError(
                f"This process has {path} open for writing. Close that connection, or open it "
                "with read_only=True."
            ) from None
        raise


def _open_after_a_crash(path: Path, read_only: bool) -> DuckDBPyConnection:
    """DuckDB replays a file's log before it knows its own functions, unless the file is attached.

    It needs them for an ALTER of a table whose constraints call one.
    """
    attached = attach(path, path.stem, read_only=read_only)
    if read_only:
        return attached
    with attached:
        attached.execute("checkpoint")
    return duckdb.connect(path, config=_config(read_only))


def connect_writer(path: Path, scratch: Path) -> DuckDBPyConnection:
    """Open a file for writing, with bounded memory."""
    connection = connect(path)
    connection.execute(f"set temp_directory = {literal(scratch / 'spill')}")
    limit_memory(connection, WRITER_MEGABYTES)
    return connection


def limit_memory(connection: DuckDBPyConnection, megabytes: int) -> None:
    """Also limits the threads, of which many would run out of that memory."""
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    connection.execute(f"set threads = {min(threads, megabytes // MEGABYTES_PER_THREAD)}")
    connection.execute(f"set memory_limit = '{megabytes}MB'")


def open_warehouse(path: Path, *, allow_older: bool = False) -> DuckDBPyConnection:
    """Open a warehouse read-only, waiting for a writer to finish. Refuses any other file."""
    require_file(path)
    try:
        connection = locks.patiently(lambda: connect(path, read_only=True), path)
    except duckdb.Error as error:
        raise _unreadable(path, error) from None
    try:
        format.check(connection, path, allow_older=allow_older)
    except BaseException:
        connection.close()
        raise
    return connection


def require_file(path: Path) -> None:
    if not path.exists():
        raise UserError(
            f"There is no warehouse at {path}. Make one with `cohortcast refresh PATH` or "
            "`cohortcast demo`, or name yours with --db."
        )


def _unreadable(path: Path, error: duckdb.Error) -> UserError:
    try:
        with path.open("rb") as file:
            is_duckdb = file.read(12).endswith(b"DUCK")
    except OSError as cause:
        return UserError(f"{path} cannot be read: {cause.strerror}. Check the name given to --db.")
    if not is_duckdb:
        return UserError(
            f"{path} is not a cohortcast warehouse, nor any DuckDB file. It was left untouched. "
            "Name another file with --db."
        )
    return UserError(
        f"{path} is damaged, or was written by a newer DuckDB. It was left untouched. Restore it "
        f"from a backup, or upgrade cohortcast. DuckDB says: {error}"
    )
