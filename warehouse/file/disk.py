"""The file system's part in a safe write: room, copies, and replacing a file in one step."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from cohortcast.warehouse.errors import UserError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_RIGHT = (errno.EACCES, errno.EPERM, errno.EROFS)


def require_free_space(path: Path, size: int) -> None:
    """Refuse work that would write `size` bytes at `path` if the disk lacks the room."""
    folder = next(parent for parent in Path(path).resolve().parents if parent.exists())
    free = shutil.disk_usage(folder).free
    if size > free:
        raise UserError(
            f"This needs {readable_size(size)} of disk space in {folder}, and only "
            f"{readable_size(free)} are free. Make room or use another disk. `cohortcast drop` "
            "and `cohortcast compact` free the space of old runs."
        )


def readable_size(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.1f} MB"


def is_full(error: object) -> bool:
    """Whether an error, be it Python's, DuckDB's or dbt's, is about a lack of disk space."""
    return any(os.strerror(code) in str(error) for code in _NO_ROOM)


def full_disk_error(path: Path) -> UserError:
    return UserError(
        f"The disk ran out of space while {path} was being written. Nothing half-written was "
        "kept. Make room and try again."
    )


@contextmanager
def explaining_faults(path: Path) -> Iterator[None]:
    """Turn a full disk or a missing permission into a message."""
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        if is_full(error):
            raise full_disk_error(path) from error
        if isinstance(error, OSError) and error.errno in _NO_RIGHT:
            raise UserError(
                f"{path} could not be written: {error}. Check the permissions of the file and "
                "its folder, and close programs that have it open."
            ) from error
        raise


def copy_permissions(original: Path, copy: Path) -> None:
    """Give `copy` the mode of `original`, and its group and owner as far as we may."""
    stat = original.stat()
    if os.name == "posix":
        with suppress(PermissionError):
            os.chown(copy, -1, stat.st_gid)
            os.chown(copy, stat.st_uid, -1)
    shutil.copymode(original, copy)


def replace_durably(new: Path, old: Path) -> None:
    """Put `new` in the place of `old`, so that even a power cut leaves one or the other whole."""
    with new.open("rb+") as file:
        os.fsync(file.fileno())
    if old.exists():
        copy_permissions(old, new)
    new.replace(old)
    with suppress(OSError):  # Not every system can sync a folder.
        folder = os.open(old.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
