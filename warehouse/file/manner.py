"""Whether a write goes to a copy, which locks no reader out, or to the file itself."""

import logging
import os
import shutil
from pathlib import Path

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.disk import readable_size

LARGE_BYTES = 2_000_000_000  # from here on, copying takes long enough to be worth a word

log = logging.getLogger(__name__)


def prefers_in_place(path: Path) -> bool:
    choice = os.environ.get("COHORTCAST_WRITE")
    if choice in ("copy", "in-place"):
        return choice == "in-place"
    if choice:
        raise UserError(f"COHORTCAST_WRITE is '{choice}'. Set it to copy or to in-place.")
    size = path.stat().st_size
    if 2 * size > shutil.disk_usage(path.parent).free:
        log.warning(
            "The disk has too little room for a copy of %s, so it is written in place. BI tools "
            "cannot connect until that is done.",
            path,
        )
        return True
    if size >= LARGE_BYTES:
        log.warning(
            "Copying %s of %s, so that BI tools can go on reading it. COHORTCAST_WRITE=in-place "
            "spares the copy and locks them out meanwhile; COHORTCAST_WRITE=copy hides this note.",
            readable_size(size),
            path,
        )
    return False
