"""Taking turns at the file.

DuckDB's own lock admits one writer or many readers. It belongs to the file and not to its name,
so it cannot order writers that replace the file. They queue at a lock file beside it instead.
"""

import logging
import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import duckdb
from filelock import BaseFileLock, FileLock, Timeout

from cohortcast.warehouse.errors import UserError

# Another cohortcast command ends by itself. A program that has the file open may never let go.
COMMAND_WAIT_SECONDS = 600
PROGRAM_WAIT_SECONDS = 30
_POLL_SECONDS = 0.2
_QUIET_SECONDS = 1

T = TypeVar("T")
log = logging.getLogger(__name__)


class BusyError(Exception):
    """Someone else has the file. The message says who."""

    def __init__(self, holder: str, *, is_command: bool) -> None:
        super().__init__(holder)
        self.is_command = is_command


def writers_lock(path: Path) -> BaseFileLock:
    """The lock that a command holds while it writes. The system frees it if the command dies."""
    return FileLock(path.with_name(f".{path.name}.lock"), mode=0o666)


def work_folder(path: Path) -> Path:
    """Where the holder of the writers' lock keeps its files, in a folder named for its process."""
    return path.with_name(f".{path.name}.work")


def acquire(lock: BaseFileLock, path: Path) -> None:
    """Take the writers' lock now, or raise `BusyError`."""
    try:
        lock.acquire(blocking=False)
    except Timeout:
        process = _writing_process(path) or "unknown"
        raise BusyError(f"another cohortcast command (PID {process})", is_command=True) from None


def as_conflict(error: duckdb.Error, path: Path) -> BusyError | None:
    """Who is in the way, if `error` is DuckDB's refusal to share the file."""
    message = str(error)
    if isinstance(error, duckdb.ConnectionException) and "different configuration" in message:
        return BusyError("another connection of this process", is_command=False)
    if "Conflicting lock" not in message and "already open in" not in message:
        return None
    match = re.search(r"(?:held|open) in\s+(.*?PID (\d+)\)?)", message, re.DOTALL)
    if match and match[2] == _writing_process(path):
        return BusyError(f"another cohortcast command (PID {match[2]})", is_command=True)
    return BusyError(match[1] if match else "another program", is_command=False)


def patiently(attempt: Callable[[], T], path: Path) -> T:
    """Repeat `attempt` while the file is busy, saying for whom and how long we wait."""
    start, announced = time.monotonic(), False
    while True:
        try:
            return attempt()
        except BusyError as holder:
            waited, limit = time.monotonic() - start, _wait_limit(holder)
            if waited >= limit:
                raise UserError(
                    f"{path} is held by {holder}, and was not freed within {limit:g} s. Let that "
                    "finish or close it, or set COHORTCAST_WAIT to the seconds to wait. BI tools "
                    "should open the file read-only."
                ) from None
            if waited >= _QUIET_SECONDS and not announced:
                log.warning("Waiting up to %g s for %s to let go of %s.", limit, holder, path)
                announced = True
            time.sleep(_POLL_SECONDS)


def _wait_limit(holder: BusyError) -> float:
    setting = os.environ.get("COHORTCAST_WAIT")
    if not setting:
        return COMMAND_WAIT_SECONDS if holder.is_command else PROGRAM_WAIT_SECONDS
    try:
        return float(setting)
    except ValueError:
        raise UserError(f"COHORTCAST_WAIT is '{setting}'. Set it to a number of seconds.") from None


def _writing_process(path: Path) -> str | None:
    with suppress(OSError):
        for folder in work_folder(path).iterdir():
            if folder.name.isdigit():
                return folder.name
    return None
