"""Loads files, folders and archives into the schema `raw`."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_code, named_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.inserts import insert_frame
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.publishers import register
from cohortcast.warehouse.reading import earlier, formats, frames, labels, sidecar
from cohortcast.warehouse.reading.archives import Document, Unpacker, is_clutter
from cohortcast.warehouse.reading.base import Reading, UnsaidError, UnusableError, quoted, translate
from cohortcast.warehouse.reading.changes import changed_cells
from cohortcast.warehouse.reading.frames import Frame
from cohortcast.warehouse.reading.hints import Hints, beside, is_beside_a_table, refresh_call
from cohortcast.warehouse.reading.summary import Summary
from cohortcast.warehouse.reading.table import Table


@dataclass(frozen=True)
class Item:
    name: str
    detail: str
    """What the file holds, or why it was skipped."""
    layout: str = ""
    """How the general reader found it laid out."""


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
    connection: DuckDBPyConnection,
    paths: Iterable[Path | str | Frame],
    hints: Hints | None = None,
    db: Path | None = None,
) -> LoadReport:
    """Adds what is new in `paths`. After a UserError the caller must roll back.

    A file that cannot be used is skipped if it was found in a folder, and is an error if it was
    named. A damaged file is always an error. `db` is for the commands that messages suggest.
    """
    register(connection)
    loader = _Loader(connection, hints or Hints(), db)
    report, names = loader.report, []
    for given in paths:
        usable, skipped = report.usable, len(report.skipped)
        if frames.is_frame(given):
            names.append(loader.load_frame(given))
        else:
            names.append(str(path := Path(given)))
            loader.load_path(path)
            if path.is_dir() or _is_sidecar(path):
                continue
        if report.usable == usable:
            raise _nothing_usable(names[-1:], report.skipped[skipped:])
    if names and not report.usable:
        raise _nothing_usable(names, report.skipped)
    loader.finish()
    return report


def _nothing_usable(paths: Sequence[str], skipped: Sequence[Item]) -> UserError:
    reasons = [
        f"{item.name} cannot be used: {item.detail}" + ("" if "\n" in item.detail else ".")
        for item in skipped[:20]
    ]
    if len(reasons) != 1:
        reasons.insert(0, f"There is no usable file in {', '.join(map(_shown, paths))}.")
    return UserError("\n".join(reasons))


def _shown(name: Path | str) -> str:
    """A name without control characters, or bytes that are not text."""
    return "".join(letter if letter.isprintable() else "?" for letter in str(name))


def _is_sidecar(path: Path) -> bool:
    return path.name.endswith(sidecar.SUFFIX) or is_beside_a_table(path)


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
    def __init__(self, connection: DuckDBPyConnection, hints: Hints, db: Path | None) -> None:
        self.report = LoadReport()
        self._connection = connection
        self._hints = hints
        self._db = db
        self._file: Path | None = None
        self._first_id = self._next_id()
        self._tables: set[str] = set()
        self._assumed: list[str] = []
        self._places: dict[str, tuple[str, str]] = {}

    def finish(self) -> None:
        for table in sorted(self._tables):
            self.report.warnings += changed_cells(self._connection, table, self._first_id)
        for name, value in self._hints.given().items():
            sign = area_code(value) if name == "geo" else f"{name}="
            if not any(sign in assumed for assumed in self._assumed):
                reason = "every new table says so itself, or has no use for it"
                self.report.warnings.append(f"{option(name)} was not used: {reason}")

    def load_frame(self, frame: Frame) -> str:
        with TemporaryDirectory(prefix="cohortcast-") as scratch:
            self._file, name = None, f"frame {len(self._assumed) + 1}"
            document = Document(name, frames.save(frame, Path(scratch, "frame")), self._hints)
            self._load_document(document, sidecar.Origin())
        return name

    def load_path(self, path: Path) -> None:
        try:
            if not path.exists():
                raise UserError(f"{_shown(path)} does not exist. Check the path.")
            for file in _files_in(path) if path.is_dir() else [path]:
                if not _is_sidecar(file):
                    self._file = file
                    self._load_file(Document(_shown(file), file, self._hints.under(beside(file))))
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
        loads = earlier.loads_of(self._connection, document.checksum)
        has_hints = document.hints.given().keys() - {"geo"}
        if [(load.sheet, load.assumed) for load in loads] == [("", "")] and not has_hints:
            self.report.unchanged.append(Item(document.name, loads[0].contents))
            return
        try:
            tables = formats.tables(document)
        except UnusableError as reason:
            self.report.skipped.append(Item(document.name, str(reason)))
            return
        for candidates in tables:
            own = [load for load in loads if load.sheet == candidates[0].sheet]
            self._load_table(candidates, origin, own)

    def _load_table(
        self, candidates: Sequence[Table], origin: sidecar.Origin, loads: list[earlier.Load]
    ) -> None:
        name = _shown(candidates[0].name)
        try:
            table, reading = formats.read(candidates)
            self._assumed.append(reading.assumed)
            self._check_place(table, reading)
            if same := [load for load in loads if load.stands_for(reading)]:
                self.report.unchanged.append(Item(name, same[-1].contents))
                return
            self.report.loaded.append(
                Item(name, self._store(table, reading, origin), reading.layout)
            )
            self.report.warnings += [f"{name}: {note}" for note in table.notes]
            self._replace(name, reading, loads)
        except UnusableError as reason:
            if not loads:
                self.report.skipped.append(Item(name, self._explained(reason)))
                return
            # It was loaded before, under a name or with options that explained it.
            self.report.unchanged.append(Item(name, loads[-1].contents))
            if loads[-1].is_outdated:
                self.report.warnings.append(
                    f"{name}: stays as an earlier version read it, because this one cannot use "
                    f"it: {self._explained(reason)}"
                )

    def _explained(self, reason: UnusableError) -> str:
        if not isinstance(reason, UnsaidError):
            return str(reason)
        call = refresh_call(self._file, self._hints, reason.options, self._db)
        return f"{reason}. {reason.condition}:\n  {call}"

    def _check_place(self, table: Table, reading: Reading) -> None:
        """One code must not gather the tables of different areas."""
        if not (reading.place and (geo := table.hints.geo)):
            return
        place = named_area(reading.place) or labels.folded(reading.place)
        first, name = self._places.setdefault(area_code(geo), (place, _shown(table.name)))
        if first != place:
            raise UserError(
                f"{name} and {_shown(table.name)} name different areas ({quoted(first)} and "
                f"{quoted(place)}), but {option('geo', geo)} would make them one. Load each on its "
                "own, or give its geo in a file beside it."
            )

    def _replace(self, name: str, reading: Reading, loads: list[earlier.Load]) -> None:
        """Other options or a later reader correct an earlier reading, unless of another area."""
        new = self._next_id() - 1
        for load in loads:
            before, now = (earlier.areas_of(self._connection, each) for each in (load.file_id, new))
            if load.is_outdated and (before <= now or load.was_told_nothing):
                earlier.take_the_place(self._connection, new, load.file_id)
                new = load.file_id
            elif before & now and reading.source == "tidy":
                earlier.remove(self._connection, load.file_id)
                self.report.warnings.append(f"{name}: replaces its reading as {load.contents}")

    def _next_id(self) -> int:
        query = "select coalesce(max(file_id), 0) + 1 from raw.files"
        return int(self._connection.execute(query).fetchall()[0][0])

    def _store(self, table: Table, reading: Reading, origin: sidecar.Origin) -> str:
        execute, file_id = self._connection.execute, self._next_id()
        target = reading.table or reading.source
        try:
            contents = self._insert_rows(file_id, reading, target)
        except UnusableError:
            execute(f"delete from raw.{target} where file_id = ?", [file_id])
            raise
        self._tables.add(target)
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

    def _insert_rows(self, file_id: int, reading: Reading, target: str) -> str:
        summary = Summary(reading)
        for batch in reading.batches:
            if batch.is_empty():
                continue
            if reading.source in ("tidy", "projections", "regions", "predecessors"):
                batch = self._in_known_spelling(batch)
            insert_frame(self._connection, f"raw.{target}", batch, file_id=file_id)
            summary.add(batch)
        contents = str(summary)
        if reading.regions is not None:
            insert_frame(self._connection, "raw.regions", reading.regions, file_id=file_id)
        return contents

    def _in_known_spelling(self, batch: pl.DataFrame) -> pl.DataFrame:
        """A user's `North` and `NORTH` are one area, spelled as it was first loaded."""
        loaded = self._connection.execute(
            "select area from raw.tidy union select area from raw.projections "
            "union select area from raw.regions"
        ).fetchall()
        spellings = {area.lower(): area for (area,) in loaded}
        return batch.with_columns(translate(batch, "area", lambda a: spellings.get(a.lower(), a)))
