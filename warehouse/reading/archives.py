"""Opens gzip and zip archives, within limits, down to the plain files inside."""

import gzip
import hashlib
import itertools
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO

from cohortcast.warehouse.reading.base import DamagedError, UnusableError
from cohortcast.warehouse.reading.hints import Hints

MEGABYTE = 2**20
MAX_FILE_BYTES = 4096 * MEGABYTE
MAX_UNPACKED_BYTES = 8192 * MEGABYTE
MAX_NESTING = 3
MAX_MEMBERS = 10_000
# Tables shrink by a factor of 5 to 40. This stops an archive bomb long before the size limit.
MAX_EXPANSION = 250
EXPANSION_ALLOWANCE = 64 * MEGABYTE

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b"
ARCHIVE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    NotImplementedError,
)
SPLIT_IT = "Unpack it yourself and name the files that you need."


@dataclass(frozen=True)
class Document:
    """A plain file or a workbook, on disk."""

    name: str
    """For messages: the path as the user gave it, then the path inside each archive."""
    path: Path
    hints: Hints = field(default_factory=Hints)
    url: str = ""
    areas: tuple[str, ...] = ()
    """The areas for which a file of the whole world was downloaded."""

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).name

    @cached_property
    def checksum(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def start(self, size: int) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(size)


def is_clutter(name: str) -> bool:
    """Whether a file or folder is one that operating systems and office programs leave behind."""
    return name.startswith((".", "~$")) or name in {"__MACOSX", "Thumbs.db", "desktop.ini"}


class Unpacker:
    """Unpacks one file. Members get numbered names in `scratch`, never the names they carry."""

    def __init__(self, file: Document, scratch: Path) -> None:
        self._file = file
        self._scratch = scratch
        self._numbers = itertools.count(1)
        self._unpacked = self._members = 0
        self._size = file.path.stat().st_size

    def documents(self) -> Iterator[Document]:
        if self._size > MAX_FILE_BYTES:
            raise UnusableError(
                f"it is larger than the limit of {MAX_FILE_BYTES // MEGABYTE:,} MB; split it"
            )
        yield from self._open(self._file, depth=0)

    def _open(self, document: Document, depth: int) -> Iterator[Document]:
        magic = document.start(4)
        if not magic.startswith((GZIP_MAGIC, *ZIP_MAGIC)):
            yield document
        elif magic.startswith(GZIP_MAGIC):
            self._check_depth(depth)
            with gzip.open(document.path) as stream:
                member = self._copy(stream, document.name)
            yield from self._open(member, depth + 1)
            member.path.unlink()
        else:
            yield from self._open_zip(document, depth)

    def _open_zip(self, document: Document, depth: int) -> Iterator[Document]:
        try:
            archive = zipfile.ZipFile(document.path)
        except ARCHIVE_ERRORS as error:
            raise DamagedError(document.name, None, "the zip archive cannot be opened") from error
        with archive:
            self._check_members(len(archive.infolist()))
            self._check_size(self._unpacked + sum(info.file_size for info in archive.infolist()))
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                yield document  # an office file
                return
            self._check_depth(depth)
            for info in sorted(archive.infolist(), key=lambda info: info.filename):
                parts = PurePosixPath(info.filename).parts
                if parts and not info.is_dir() and not is_clutter(parts[-1]):
                    member = self._extract(archive, info, f"{document.name}/{info.filename}")
                    yield from self._open(member, depth + 1)
                    member.path.unlink()

    def _extract(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> Document:
        if info.flag_bits & 1:
            raise DamagedError(name, None, "it is protected by a password", SPLIT_IT)
        try:
            stream = archive.open(info)
        except ARCHIVE_ERRORS as error:
            raise DamagedError(name, None, f"it cannot be unpacked ({error})") from error
        with stream:
            return self._copy(stream, name)

    def _copy(self, stream: IO[bytes] | gzip.GzipFile, name: str) -> Document:
        number = next(self._numbers)
        path = self._scratch / str(number)
        with path.open("wb") as target:
            while block := _read_block(stream, name):
                self._unpacked += len(block)
                self._check_size(self._unpacked)
                target.write(block)
        return replace(self._file, name=name, path=path)

    def _check_members(self, more: int) -> None:
        self._members += more
        if self._members > MAX_MEMBERS:
            raise self._past_limit(f"it holds more than the limit of {MAX_MEMBERS:,} files")

    def _check_depth(self, depth: int) -> None:
        if depth >= MAX_NESTING:
            raise self._past_limit(f"archives are nested deeper than the limit of {MAX_NESTING}")

    def _check_size(self, unpacked: int) -> None:
        if unpacked > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB"
        elif unpacked > max(EXPANSION_ALLOWANCE, MAX_EXPANSION * self._size):
            limit = f"{MAX_EXPANSION} times its size"
        else:
            return
        raise self._past_limit(f"it unpacks to more than the limit of {limit}")

    def _past_limit(self, problem: str) -> DamagedError:
        return DamagedError(self._file.name, None, problem, SPLIT_IT)


def _read_block(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    try:
        return stream.read(MEGABYTE)
    except ARCHIVE_ERRORS as error:
        raise DamagedError(name, None, f"it cannot be unpacked ({error})") from error
