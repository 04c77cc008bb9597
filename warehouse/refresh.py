"""Load files, then build and test the dbt models, all or nothing."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import drafting, format
from cohortcast.warehouse.outputs import status
from cohortcast.warehouse.progress import Advance, Progress, no_progress
from cohortcast.warehouse.publishers import unknown_sources
from cohortcast.warehouse.reading.loading import LoadReport, load_paths


@dataclass(frozen=True)
class Refresh:
    files: LoadReport
    was_built: bool
    warnings: list[str]


def refresh(
    db: Path | str,
    paths: Sequence[Path | str] | Path | str,
    geo: str | None = None,
    progress: Progress | Callable[[str, int, int], None] = no_progress,
) -> Refresh:
    """Bring the warehouse up to date, creating or migrating it if need be.

    dbt runs only if it could make a difference. If not, the file is not touched.
    """
    paths = [paths] if isinstance(paths, str | Path) else paths
    progress = _as_progress(progress)
    with drafting(Path(db)) as draft:
        with progress("Reading files", None), draft.connect() as connection:
            format.migrate(connection)
            connection.begin()
            files = load_paths(connection, [Path(path) for path in paths], geo)
            connection.commit()
            if not files.loaded and not builds.outdated_parts(connection):
                draft.discard()
                return Refresh(files, was_built=False, warnings=list(files.warnings))
            builds.drop_outputs(connection)
        build = dbt.build(draft.path, progress)
        with draft.connect() as connection:
            builds.record(connection, build.relations)
            alerts = status.alerts(connection) + status.idle_choices(connection)
            alerts += unknown_sources(connection)
    return Refresh(files, was_built=True, warnings=[*files.warnings, *build.warnings, *alerts])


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
