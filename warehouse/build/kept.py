"""What is kept in the user's cache from one build to the next. Without it we only lose time."""

import os
from contextlib import suppress
from pathlib import Path

_KEPT_ENTRIES = 20


def keep(entry: Path, contents: bytes) -> None:
    """The entry appears by renaming, so processes that share the cache see it whole or not at all.

    Its name is its kind, a hyphen, and a digest of all that it depends on.
    """
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        unfinished = entry.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(contents)
        unfinished.replace(entry)
        of_its_kind = entry.parent.glob(f"{entry.name.partition('-')[0]}-*")
        for old in sorted(of_its_kind, key=lambda file: file.stat().st_mtime)[:-_KEPT_ENTRIES]:
            old.unlink()
