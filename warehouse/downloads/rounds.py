"""The order in which files are fetched, and what the failure of one means for the others."""

from collections.abc import Sequence
from pathlib import Path

from cohortcast.warehouse.downloads.client import Listener
from cohortcast.warehouse.downloads.files import Wanted, reuse, save
from cohortcast.warehouse.downloads.reply import RefusedError
from cohortcast.warehouse.errors import UserError


def save_all(files: Sequence[Wanted], folder: Path, listener: Listener) -> list[str]:
    """Fetch the essential files of all areas, then the optional ones, then those chosen as extras.

    Returns what went wrong with essential files. Anything else is only a warning.
    """
    pending = sorted(files, key=lambda file: (not file.is_essential, file.extra is not None))
    failures = []
    while pending:
        file = pending.pop(0)
        try:
            _obtain(file, folder / file.name, listener)
            pending = [other for other in pending if other.name != file.name]
            continue
        except RefusedError as error:
            essential, optional = f", but {error}.", f": {error}."
        except UserError as error:  # a refused login or an outage: the service is asked no more
            dropped = [other for other in pending if other.service == file.service]
            pending = [other for other in pending if other.service != file.service]
            essential = optional = f". {error}{_not_asked_for(dropped)}"
        if file.is_essential:
            failures.append(f"{file.area} needs {file.name}{essential}")
            pending = [other for other in pending if other.area != file.area]
        else:
            listener.warn(f"{file.name} is left out{optional}")
    return failures


def _obtain(file: Wanted, path: Path, listener: Listener) -> None:
    is_new = not reuse(path, file) and save(path, file, file.fetch())
    listener.saved(path, is_new)


def _not_asked_for(files: Sequence[Wanted]) -> str:
    """Essential files go by their areas, as all the files of thirty areas would fill the screen."""
    if areas := dict.fromkeys(file.area for file in files if file.is_essential):
        return f" The remaining files of {', '.join(areas)} were not asked for."
    return f" Not asked for: {', '.join(file.name for file in files)}." if files else ""
