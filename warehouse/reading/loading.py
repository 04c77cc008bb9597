"""Loads files, folders and archives into the schema `raw`."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_code
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.inserts import insert_frame
from cohortcast.warehouse.publishers import register
from cohortcast.warehouse.reading import formats, sidecar
from cohortcast.warehouse.reading.archives import Document, Unpacker, is_clutter
from cohortcast.warehouse.reading.base import Reading, UnusableError, listed, translate
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.wording import counted


@dataclass(frozen=True)
class Item:
    name: str
    detail: str
    """What the file holds, or why it was skipped."""


@dataclass
class LoadReport:
    loaded: list[Item] = field(default_factory=list)
    unchanged: list[Item] = field(default_factory=list)
    skipped: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def usable(self) -> int:
        return len(self.loaded) + len(self.unchanged)


def load_paths(
    connection: DuckDBPyConnection, paths: Iterable[Path], geo: str | None = None
) -> LoadReport:
    """Adds what is new in `paths`. After a UserError the caller must roll back.

    A file that cannot be used is skipped if it was found in a folder, and is an error if it was
    named. A damaged file is always an error.
    """
    if geo is not None and not (geo.strip() and geo.isprintable()):
        raise UserError("--geo needs the code or the name of an area, such as DEU.")
    register(connection)
    loader = _Loader(connection, geo and geo.strip())
    report = loader.report
    named = [Path(path) for path in paths]
    for path in named:
        usable, skipped = report.usable, len(report.skipped)
        loader.load_path(path)
        if report.usable == usable and not path.is_dir() and not _is_sidecar(path):
            raise _nothing_usable([path], report.skipped[skipped:])
    if named and not report.usable:
        raise _nothing_usable(named, report.skipped)
    if geo and not loader.used_geo:
        report.warnings.append(f"--geo {geo} was not used: every new file names its own area")
    return report


def _nothing_usable(paths: Sequence[Path], skipped: Sequence[Item]) -> UserError:
    reasons = [f"{item.name} cannot be used: {item.detail}." for item in skipped[:20]]
    if len(reasons) != 1:
        reasons.insert(0, f"There is no usable file in {', '.join(map(_shown, paths))}.")
    return UserError("\n".join(reasons))


def _shown(name: Path | str) -> str:
    """A name without control characters, or bytes that are not text."""
    return "".join(letter if letter.isprintable() else "?" for letter in str(name))


def _is_sidecar(path: Path) -> bool:
    return path.name.endswith(sidecar.SUFFIX)


def _files_in(folder: Path) -> Iterator[Path]:
    """In name order, so that a load is repeatable. Links are followed, each folder once."""

    def fail(error: OSError) -> None:
        raise error

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=fail, followlinks=True):
        is_new = (real := Path(parent).resolve()) not in seen
        seen.add(real)
        folders[:] = sorted(name for name in folders if is_new and not is_clutter(name))
        yield from (Path(parent, name) for name in sorted(files) if is_new and not is_clutter(name))


class _Loader:
    def __init__(self, connection: DuckDBPyConnection, geo: str | None) -> None:
        self.report = LoadReport()
        self.used_geo = False
        self._connection = connection
        self._geo = geo

    def load_path(self, path: Path) -> None:
        try:
            if not path.exists():
                raise UserError(f"{_shown(path)} does not exist. Check the path.")
            for file in _files_in(path) if path.is_dir() else [path]:
                if not _is_sidecar(file):
                    self._load_file(Document(_shown(file), file, self._geo))
        except OSError as error:
            name = _shown(error.filename or path)
            raise UserError(f"{name} cannot be read: {error.strerror or error}.") from error

    def _load_file(self, file: Document) -> None:
        if not file.path.is_file():
            self.report.skipped.append(Item(file.name, "it is not a regular file"))
            return
        origin = sidecar.origin(file, self.report.warnings)
        with TemporaryDirectory(prefix="cohortcast-") as scratch:
            unpacker = Unpacker(
                replace(file, url=origin.url or "", areas=origin.areas), Path(scratch)
            )
            try:
                for document in unpacker.documents():
                    self._load_document(replace(document, name=_shown(document.name)), origin)
            except UnusableError as reason:
                self.report.skipped.append(Item(file.name, str(reason)))

    def _load_document(self, document: Document, origin: sidecar.Origin) -> None:
        earlier = self._connection.execute(
            "select sheet, assumed, contents from raw.files where checksum = ? order by file_id",
            [document.checksum],
        ).fetchall()
        known = {(sheet, assumed): contents for sheet, assumed, contents in earlier}
        if known.keys() == {("", "")}:
            self.report.unchanged.append(Item(document.name, known["", ""]))
            return
        try:
            tables = formats.tables(document)
        except UnusableError as reason:
            self.report.skipped.append(Item(document.name, str(reason)))
            return
        for candidates in tables:
            self._load_table(candidates, origin, known)

    def _load_table(
        self, candidates: Sequence[Table], origin: sidecar.Origin, known: dict[tuple[str, str], str]
    ) -> None:
        name, sheet = _shown(candidates[0].name), candidates[0].sheet
        earlier = {assumed: held for (other, assumed), held in known.items() if other == sheet}
        last_held = next(reversed(earlier.values()), None)
        try:
            table, reading = formats.read(candidates)
            self.used_geo |= bool(self._geo and area_code(self._geo) in reading.assumed)
            if held := last_held if reading.is_guess else earlier.get(reading.assumed):
                self.report.unchanged.append(Item(name, held))
                return
            self.report.loaded.append(Item(name, self._store(table, reading, origin)))
            self.report.warnings += [f"{name}: {note}" for note in table.notes]
        except UnusableError as reason:
            if last_held:  # loaded before, under a name or a --geo that explained it
                self.report.unchanged.append(Item(name, last_held))
            else:
                self.report.skipped.append(Item(name, str(reason)))

    def _store(self, table: Table, reading: Reading, origin: sidecar.Origin) -> str:
        execute = self._connection.execute
        [(file_id,)] = execute("select coalesce(max(file_id), 0) + 1 from raw.files").fetchall()
        try:
            contents = _describe(reading.source, self._insert_rows(file_id, reading))
        except UnusableError:
            execute(f"delete from raw.{reading.source} where file_id = ?", [file_id])
            raise
        record = {
            "url": origin.url,
            "retrieved_at": origin.retrieved_at,
            "licence": origin.licence,
            "file_id": file_id,
            "file_name": _shown(table.name),
            "checksum": table.document.checksum,
            "sheet": table.sheet,
            "assumed": reading.assumed,
            "source": reading.source,
            "vintage": reading.vintage,
            "loaded_at": datetime.now(UTC).replace(tzinfo=None),
            "contents": contents,
            "notes": "\n".join(table.notes) or None,
        }
        marks = ", ".join("?" * len(record))
        execute(f"insert into raw.files ({', '.join(record)}) values ({marks})", [*record.values()])
        return contents

    def _insert_rows(self, file_id: int, reading: Reading) -> pl.DataFrame:
        """Returns the number of values by area, series and year."""
        tallies = []
        for batch in reading.batches:
            if batch.is_empty():
                continue
            if reading.source in ("tidy", "projections"):
                batch = self._in_known_spelling(batch)
            insert_frame(self._connection, f"raw.{reading.source}", batch, file_id=file_id)
            tallies.append(batch.group_by("area", "series", "year").len())
        if not tallies:
            raise UnusableError("it holds no values")
        return pl.concat(tallies)

    def _in_known_spelling(self, batch: pl.DataFrame) -> pl.DataFrame:
        """A user's `North` and `NORTH` are one area, spelled as it was first loaded."""
        loaded = self._connection.execute(
            "select area from raw.tidy union select area from raw.projections"
        ).fetchall()
        spellings = {area.lower(): area for (area,) in loaded}
        return batch.with_columns(translate(batch, "area", lambda a: spellings.get(a.lower(), a)))


def _describe(source: str, tally: pl.DataFrame) -> str:
    areas = {"DEU" if area in ("DE", "DE_TOT") else area for area in tally["area"].unique()}
    where = listed(areas) if len(areas) <= 4 else f"{len(areas)} areas"
    first, *later = tally["year"].unique().sort().to_list()
    years = f"{first}-{later[-1]}" if later else first
    series = listed(tally["series"].unique())
    return f"{source}: {series}; {where}; {years}; {counted(int(tally['len'].sum()), 'value')}"
