"""Summaries and observed marts as plain tables, for tools that should not hold the warehouse."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import duckdb

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.atomic import replacing
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.outputs.export import database, delimited, parquet, workbook
from cohortcast.warehouse.outputs.export.tables import Table, choose_relations, read_tables
from cohortcast.warehouse.progress import Progress, no_progress
from cohortcast.warehouse.wording import suggestion


class Format(Protocol):
    def write(self, path: Path, tables: Iterable[Table]) -> list[str]:
        """Create `path`, and return warnings."""

    def is_export(self, path: Path) -> bool:
        """Whether `path` is an earlier export and nothing more, so that it may be replaced."""


FORMATS: dict[str, Format] = {
    "duckdb": database,
    "parquet": parquet,
    "csv": delimited,
    "xlsx": workbook,
}


@dataclass
class Exported:
    rows: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def export(
    db: Path,
    output: Path,
    runs: Sequence[str] = (),
    format: str | None = None,
    tables: Sequence[str] = (),
    progress: Progress = no_progress,
) -> Exported:
    """Write the named runs and their areas' observations, or everything if no run is named."""
    exported = Exported()

    def counted(contents: Iterable[Table], advance: Callable[[int], None]) -> Iterator[Table]:
        for relation, rows in contents:
            yield relation, rows
            exported.rows[relation.name] = rows.num_rows
            advance(1)

    try:
        writer, target = _choose_format(output, format), output.resolve()
        with reading(db) as connection:
            relations = choose_relations(connection, tables)
            contents = read_tables(connection, relations, _areas_of(connection, runs))
            _check_target(target, db.resolve(), writer)
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as draft, progress("Exporting", len(relations) + 1) as advance:
                exported.warnings = writer.write(draft, counted(contents, advance))
    except (OSError, duckdb.IOException) as error:
        raise UserError(
            f"Cannot write {output}: {getattr(error, 'strerror', None) or error}. Nothing was "
            "replaced. Close the programs that use it, make room, or name another --output."
        ) from None
    return exported


def _choose_format(output: Path, format: str | None) -> Format:
    ending = output.suffix.lower().removeprefix(".")
    in_folder = "csv" if ending == "csv" or any(output.glob("*.csv")) else "parquet"
    name = (format or (in_folder if output.is_dir() else ending)).lower()
    if name not in FORMATS:
        cause = f"There is no format '{format}'" if format else f"{output} names no format"
        raise UserError(
            f"{cause}.{suggestion(name, list(FORMATS))} "
            f"Give --format with one of: {', '.join(FORMATS)}."
        )
    if ending in FORMATS and ending != name:
        raise UserError(f"{output} is a misleading name for the format {name}. Change one of them.")
    return FORMATS[name]


def _areas_of(connection: duckdb.DuckDBPyConnection, runs: Sequence[str]) -> dict[str, str] | None:
    require_runs(connection, runs)
    stored = dict(connection.execute("select run, geo from sim.runs").fetchall())
    return {run: stored[run] for run in runs} or None


def _check_target(target: Path, db: Path, writer: Format) -> None:
    if (
        target == db
        or str(target).startswith(f"{db}.")
        or (target.exists() and target.samefile(db))
    ):
        raise UserError(f"{target} is the warehouse or one of its files. Name another --output.")
    if target == Path.cwd():
        raise UserError("An export replaces its whole folder. Name a new one with --output.")
    if Path(f"{target}.wal").exists():  # DuckDB would replay it into the new file
        raise UserError(
            f"Another program is writing to {target}, or crashed while it did. Close it, or name "
            "another file. Dashboards should connect read-only."
        )
    if target.exists() and not writer.is_export(target):
        raise UserError(
            f"{target} holds something other than an earlier export in this format, and was left "
            "untouched. Remove it, or name another --output."
        )
