"""Asking in parts for a table that is too large for one request, and making one file of them."""

import gzip
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import IO, TypeVar

from cohortcast.warehouse.downloads.files import Delivery
from cohortcast.warehouse.downloads.reply import NoDataError, RefusedError, Reply, TooLargeError

T = TypeVar("T")


@dataclass(frozen=True)
class Years:
    """An end that is None is open, so that no year is missed through a guess at the range."""

    first: int | None = None
    last: int | None = None

    def fields(self, first: str, last: str) -> dict[str, str]:
        """The ends that are not open, under a service's names for them."""
        return {name: str(year) for name, year in ((first, self.first), (last, self.last)) if year}

    def halves(self, earliest: int) -> tuple["Years", ...]:
        """There are none of a single year."""
        first, last = self.first or earliest, self.last or date.today().year
        middle = (first + last) // 2
        return (Years(self.first, middle), Years(middle + 1, self.last)) if first < last else ()


def by_years(fetch: Callable[[Years], Delivery], earliest: int) -> list[Delivery]:
    """All years at once, or else in halves, and halves of those, until the service delivers."""

    def parts(years: Years) -> list[Delivery]:
        try:
            return [fetch(years)]
        except TooLargeError as error:
            if not (halves := years.halves(earliest)):
                raise RefusedError(f"{error}, even for a single year") from None
        return each_with_data(parts, halves)

    return parts(Years())


def each_with_data(fetch: Callable[[T], list[Delivery]], choices: Iterable[T]) -> list[Delivery]:
    """A part may be empty. Any other refusal is raised, as it would leave a hole in the table."""
    found = []
    for choice in choices:
        with suppress(NoDataError):
            found += fetch(choice)
    if not found:
        raise NoDataError("no part of the table holds any data")
    return found


def joined(parts: Sequence[Delivery]) -> Delivery:
    """The rows of all parts under one header, packed as the first part is."""
    first = parts[0]
    if len(parts) == 1:
        return first
    body = first.reply.body.with_suffix(".joined")
    header = None
    with _packing(body, like=first.reply) as whole:
        for part in parts:
            with _rows(part.reply) as rows:
                own = next(rows, b"")
                if header is None:
                    whole.write(header := own)
                if own != header:
                    raise RefusedError("its parts came with different columns")
                whole.writelines(row if row.endswith(b"\n") else row + b"\n" for row in rows)
    return Delivery(first.url, replace(first.reply, body=body), tuple(part.url for part in parts))


@contextmanager
def _rows(reply: Reply) -> Iterator[Iterator[bytes]]:
    if not reply.is_zip:
        with reply.open() as stream:
            yield iter(stream)
        return
    with zipfile.ZipFile(reply.body) as archive, archive.open(_only_member(reply)) as member:
        yield iter(member)


@contextmanager
def _packing(path: Path, like: Reply) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """Without a time or a scratch name in it, so that the same rows give the same file."""
    if not like.is_zip:
        with path.open("wb") as file, gzip.GzipFile("", "wb", 6, file, mtime=0) as stream:
            yield stream
        return
    entry = zipfile.ZipInfo(_only_member(like))
    entry.compress_type = zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(path, "w") as archive, archive.open(entry, "w") as member:
        yield member


def _only_member(reply: Reply) -> str:
    with zipfile.ZipFile(reply.body) as archive:
        names = archive.namelist()
    if len(names) != 1:
        raise RefusedError(f"one of its parts came as {len(names)} files")
    return names[0]
