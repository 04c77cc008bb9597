"""Saving a publisher's files unchanged, ready for `refresh`.

This is what all publishers share. A publisher's own `download.py` has `wanted`, which lists the
files for some areas and knows how to fetch each.
"""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from cohortcast.warehouse.areas import find_area
from cohortcast.warehouse.downloads.client import Client, Listener
from cohortcast.warehouse.downloads.files import Wanted, reuse, save
from cohortcast.warehouse.downloads.reply import RefusedError
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.publishers import publishers

_REMEDY = "Try again later or try another source; files saved by hand load just as well."


def download(
    source: str, names: Sequence[str], folder: Path, timeout: float, listener: Listener
) -> None:
    """Save in `folder` what `source` has for a forecast of the named areas."""
    sources = {each.name: each for each in publishers() if each.has_download}
    if source.lower() not in sources:
        offered = ", ".join(sorted(sources))
        raise UserError(f"There is no source '{source}'. Choose from: {offered}.")
    areas = list(dict.fromkeys(map(find_area, names)))
    try:
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(TemporaryDirectory(prefix="cohortcast-")))

            def connect(service: Service) -> Client:
                return stack.enter_context(closing(Client(service, scratch, timeout, listener)))

            files = sources[source.lower()].download().wanted(areas, connect)
            folder.mkdir(parents=True, exist_ok=True)
            failures = _save_all(files, folder, listener)
    except RefusedError as error:
        raise UserError(f"The download from {source} failed: {error}. {_REMEDY}") from None
    except OSError as error:
        raise UserError(
            f"Cannot save to {error.filename or folder}: {error.strerror}. "
            "Make room, or name another folder with --to."
        ) from None
    if failures:
        raise UserError("\n".join([*failures, _REMEDY]))


def _save_all(files: Sequence[Wanted], folder: Path, listener: Listener) -> list[str]:
    """An area that lacks an essential file is given up, and the others go on."""
    failures: dict[str, str] = {}
    for file in files:
        if file.area in failures:
            continue
        try:
            _obtain(file, folder / file.name, listener)
        except RefusedError as error:
            if file.is_essential:
                failures[file.area] = f"{file.area} needs {file.name}, but {error}."
            else:
                listener.warn(f"{file.name} is left out: {error}.")
    return list(failures.values())


def _obtain(file: Wanted, path: Path, listener: Listener) -> None:
    is_new = not reuse(path, file) and save(path, file, file.fetch())
    listener.saved(path, is_new)
