"""Writing a file or folder so that others see the old one or the new one, and never a part."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from cohortcast.warehouse.file.disk import copy_permissions, replace_durably

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if the block ends without an error."""
    with TemporaryDirectory(dir=path.parent, prefix=".cohortcast-") as scratch:
        draft = Path(scratch) / path.name
        yield draft
        if not draft.is_dir():
            replace_durably(draft, path)
        elif path.is_dir():
            copy_permissions(path, draft)
            _swap_folders(draft, path)
        else:
            draft.rename(path)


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
