"""What a server sent, and what it turns out to be. The status code alone is not trusted."""

import gzip
import shutil
import zipfile
import zlib
from dataclasses import dataclass, replace
from io import BufferedIOBase
from pathlib import Path

from cohortcast.warehouse.errors import UserError

MAX_UNPACKED_BYTES = 8 * 10**9
_MAX_MESSAGE_BYTES = 8 * 10**6
_CHUNK_BYTES = 1 << 20


class RefusedError(UserError):
    """The publisher did not deliver one file. It may well deliver others."""


class NoDataError(RefusedError):
    """The request is sound, but nothing matches it."""


class TooLargeError(RefusedError):
    """The request asks for more than the publisher sends at once."""


@dataclass(frozen=True)
class Reply:
    status: int
    url: str  # after any redirects
    body: Path

    def open(self) -> BufferedIOBase:
        """The body, unpacked if it is gzip."""
        return gzip.open(self.body) if self._starts_with(b"\x1f\x8b") else self.body.open("rb")

    def text(self, limit: int = _MAX_MESSAGE_BYTES) -> str:
        with self.open() as stream:
            return stream.read(limit).decode("utf-8-sig", errors="replace")

    @property
    def first_line(self) -> str:
        return self.text(4096).lstrip().partition("\n")[0].strip()

    @property
    def is_markup(self) -> bool:
        return self.first_line.startswith("<")

    @property
    def is_zip(self) -> bool:
        return self._starts_with(b"PK\x03\x04")

    @property
    def is_whole(self) -> bool:
        """False for an archive that ends early or fails its checksum, whatever HTTP said."""
        try:
            if self.is_zip:
                with zipfile.ZipFile(self.body) as archive:
                    _limit_unpacked(sum(member.file_size for member in archive.infolist()))
                    return archive.testzip() is None
            with self.open() as stream:
                while stream.read(_CHUNK_BYTES):
                    _limit_unpacked(stream.tell())
        except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, RuntimeError):
            return False
        return True

    def contains(self, text: str) -> bool:
        if self.is_zip:
            with zipfile.ZipFile(self.body) as archive:
                return any(text.encode() in archive.read(name) for name in archive.namelist())
        with self.open() as stream:
            return any(text.encode() in line for line in stream)

    def member(self, name: str) -> "Reply":
        """The file of this name in a zip archive, in whichever of its folders."""
        body = self.body.with_name(f"{self.body.name}-{name}")
        with zipfile.ZipFile(self.body) as archive:
            found = [path for path in archive.namelist() if path.rpartition("/")[2] == name]
            if not found:
                raise RefusedError("the publisher's archive does not hold it")
            with archive.open(found[0]) as packed, body.open("wb") as file:
                shutil.copyfileobj(packed, file)
        return replace(self, body=body)

    def unexpected(self, expected: str) -> RefusedError:
        """The error for a reply that is not the `expected` kind of file."""
        if self.status != 200:
            return RefusedError(f"the server answered with HTTP status {self.status}")
        found = "a web page" if self.is_markup else "something else"
        if not self.first_line:
            found = "an empty reply"
        return RefusedError(f"the server sent {found} in place of {expected}")

    def _starts_with(self, magic: bytes) -> bool:
        with self.body.open("rb") as stream:
            return stream.read(len(magic)) == magic


def _limit_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise RefusedError(f"the file unpacks to more than {MAX_UNPACKED_BYTES / 1e9:g} GB")
