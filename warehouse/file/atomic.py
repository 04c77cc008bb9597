"""Writing a file or folder so that others see the old one or the new one, and never a part."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock

from cohortcast.warehouse.file.disk import copy_permissions, replace_durably

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_PREFIX, _LOCK, _DRAFTS = ".cohortcast-", "lock", "drafts"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if the block ends without an error."""
    with _scratch(path.parent) as scratch:
        draft = scratch / path.name
        yield draft
        if not draft.is_dir():
            replace_durably(draft, path)
        elif path.is_dir():
            copy_permissions(path, draft)
            _swap_folders(draft, path)
        else:
            draft.rename(path)


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """A folder to write to, whose contents go into the new or empty `folder` at the end.

    One that exists is not replaced, because a shell may stand in it.
    """
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder) as draft:
            draft.mkdir()
            yield draft
        return
    with _scratch(folder) as draft:
        yield draft
        for entry in sorted(draft.iterdir()):
            entry.rename(folder / entry.name)


def clear_abandoned(folder: Path) -> None:
    """Remove the drafts that killed commands left in `folder`. A living one holds its lock."""
    with suppress(OSError):
        for drafts in list(folder.glob(f"{_PREFIX}*/{_DRAFTS}")):
            with suppress(OSError, NotImplementedError):
                lock = FileLock(drafts.with_name(_LOCK))
                lock.acquire(blocking=False)
                lock.release()  # Windows removes no open file.
                shutil.rmtree(drafts.parent)


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    clear_abandoned(folder)
    with TemporaryDirectory(dir=folder, prefix=_PREFIX, ignore_cleanup_errors=True) as scratch:
        lock, drafts = FileLock(Path(scratch, _LOCK)), Path(scratch, _DRAFTS)
        with suppress(OSError, NotImplementedError):  # Where nobody can lock, nobody clears.
            lock.acquire()
        try:
            drafts.mkdir()
            yield drafts
        finally:
            lock.release()


def _swap_folders(draft: Path, path: Path) -> None:
    """One step on Linux. Elsewhere the folder is absent for the moment between two renames."""
    if sys.platform == "linux" and (rename := getattr(ctypes.CDLL(None), "renameat2", None)):
        names = _AT_FDCWD, os.fsencode(draft), _AT_FDCWD, os.fsencode(path)
        if rename(*names, _RENAME_EXCHANGE) == 0:
            return
    old = path.rename(f"{draft}.old")
    try:
        draft.rename(path)
    except BaseException:
        old.rename(path)
        raise
