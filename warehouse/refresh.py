"""Load files, then build and test the dbt models, all or nothing."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.build import builds, dbt, update
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import drafting, format, own_views
from cohortcast.warehouse.file.draft import Draft
from cohortcast.warehouse.notation import command
from cohortcast.warehouse.outputs import status
from cohortcast.warehouse.progress import Advance, Progress, no_progress
from cohortcast.warehouse.publishers import unknown_sources
from cohortcast.warehouse.reading import earlier
from cohortcast.warehouse.reading.frames import Frame, is_frame
from cohortcast.warehouse.reading.hints import Hints, checked
from cohortcast.warehouse.reading.loading import LoadReport, load_paths


@dataclass(frozen=True)
class Refresh:
    files: LoadReport
    was_built: bool
    warnings: list[str]
    is_dry_run: bool = False


def refresh(
    db: Path | str,
    paths: Sequence[Path | str | Frame] | Path | str | Frame,
    geo: str | None = None,
    progress: Progress | Callable[[str, int, int], None] = no_progress,
    *,
    dry_run: bool = False,
    **said: Any,
) -> Refresh:
    """Bring the warehouse up to date, creating or migrating it if need be.

    dbt runs only if it could make a difference. If not, the file is not touched. `said` is
    what tables may leave unsaid, beside their `geo`: see `Hints`. A dry run only reads the tables.
    """
    paths = [paths] if isinstance(paths, str | Path) or is_frame(paths) else paths
    hints = checked(geo=geo, **said)
    if dry_run:
        return _dry_run(Path(db), paths, hints)
    progress = _as_progress(progress)
    if not paths and not Path(db).exists() and Path(db).parent.is_dir():
        raise UserError(
            f"There is no warehouse {db} to bring up to date, and nothing to load into a new one. "
            f"Name the files or the folder to load, or try {command('demo')}."
        )
    with drafting(Path(db)) as draft:
        with progress("Reading files", None), draft.connect() as connection:
            is_upgrade = format.migrate(connection)
            connection.begin()
            files = load_paths(connection, paths, hints, Path(db))
            connection.commit()
            outdated = builds.outdated_parts(connection)
            if not files.loaded and not outdated:
                draft.discard()
                return Refresh(files, was_built=False, warnings=list(files.warnings))
        warnings = _build(draft, Path(db).resolve().stem, outdated, progress)
        with draft.connect() as connection:
            alerts = status.alerts(connection) + status.idle_choices(connection)
            alerts += unknown_sources(connection)
            if is_upgrade:
                alerts.append(_upgrade_note(connection))
    return Refresh(files, was_built=True, warnings=[*files.warnings, *warnings, *alerts])


def _build(draft: Draft, name: str, outdated: set[str], progress: Progress) -> list[str]:
    """Gives dbt's warnings, and those of the analyst's views in the database `name`."""
    if outdated <= {"inputs"}:
        with draft.connect() as connection:
            if update.update(connection, progress):
                return []
    with draft.connect() as connection:
        builds.drop_outputs(connection)
    build = dbt.build(draft.path, progress)
    update.remember(build)
    with draft.connect() as connection:
        builds.record(connection, build.relations)
    with draft.connect_as(name) as connection:
        return [*build.warnings, *own_views.renew(connection)]


def _upgrade_note(connection: DuckDBPyConnection) -> str:
    note = (
        f"The warehouse now has format {format.current_version()}. Stored trajectories are as "
        "they were, but some observed rates and pension figures were corrected. The manual's page "
        "on upgrading lists them."
    )
    if count := earlier.count_outdated(connection):
        note += (
            f" {count:,} loaded table(s) are still as the earlier version read them. Give their "
            f"files to {command('refresh')} once more to have them read anew."
        )
    return note


def _dry_run(db: Path, paths: Sequence[Path | str | Frame], hints: Hints) -> Refresh:
    """Reads into a warehouse in memory, so that it needs no lock and shows every table."""
    with duckdb.connect() as connection:
        format.create(connection)
        files = load_paths(connection, paths, hints, db)
    return Refresh(files, was_built=False, warnings=list(files.warnings), is_dry_run=True)


def _as_progress(given: Callable[..., Any]) -> Progress:
    """The first release took a function of the step, the steps done and their total."""
    try:
        inspect.signature(given).bind("step", 0, 0)
    except TypeError:
        return given

    @contextmanager
    def progress(description: str, total: int | None) -> Iterator[Advance]:
        done = 0

        def advance(steps: int) -> None:
            nonlocal done
            done += steps
            given(description, done, total or 0)

        advance(0)
        yield advance

    return progress
