"""Saving a publisher's files unchanged, ready for `refresh`.

This is what all publishers share. A publisher's own `download.py` has `wanted`, which lists the
files for some areas and knows how to fetch each. It sends no request itself.
"""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from cohortcast.warehouse.areas import find_area
from cohortcast.warehouse.downloads.client import Client, Listener
from cohortcast.warehouse.downloads.files import Wanted
from cohortcast.warehouse.downloads.rounds import save_all
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.publishers import publishers
from cohortcast.warehouse.wording import suggestion

_REMEDY = "Try again later or try another source; files saved by hand load just as well."


def download(
    source: str,
    names: Sequence[str],
    folder: Path,
    timeout: float,
    listener: Listener,
    also: Sequence[str] = (),
) -> None:
    """Save in `folder` what `source` has for a forecast of the named areas.

    `also` names the topics whose slow tables are wanted too.
    """
    sources = {each.name: each for each in publishers() if each.has_download}
    if source.lower() not in sources:
        guess, offered = suggestion(source, list(sources)), ", ".join(sorted(sources))
        raise UserError(f"There is no source '{source}'.{guess} Choose from: {offered}.")
    areas = list(dict.fromkeys(map(find_area, names)))
    try:
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(TemporaryDirectory(prefix="cohortcast-")))

            def connect(service: Service) -> Client:
                return stack.enter_context(closing(Client(service, scratch, timeout, listener)))

            files = sources[source.lower()].download().wanted(areas, connect)
            unchosen = _unchosen(files, also, source)
            folder.mkdir(parents=True, exist_ok=True)
            chosen = [file for file in files if file.extra not in unchosen]
            failures = save_all(chosen, folder, listener)
    except OSError as error:
        raise UserError(
            f"Cannot save to {error.filename or folder}: {error.strerror}. "
            "Make room, or name another folder with --to."
        ) from None
    if failures:
        raise UserError("\n".join([*failures, _REMEDY]))
    if unchosen and not also:
        choices = " or ".join(option("also", topic) for topic in unchosen)
        listener.warn(f"The slow tables are left out. If you need them, add {choices}.")


def _unchosen(files: Sequence[Wanted], also: Sequence[str], source: str) -> list[str]:
    offered = sorted({file.extra for file in files if file.extra})
    for topic in also:
        if topic not in offered:
            remedy = f"Choose from: {', '.join(offered)}" if offered else "It has no such choice"
            raise UserError(f"{source} does not offer {option('also', topic)}. {remedy}.")
    return [topic for topic in offered if topic not in also]
