"""Load files, then build and test the dbt models, all or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cohortcast.warehouse import builds, dbt, format, status
from cohortcast.warehouse.file import drafting
from cohortcast.warehouse.ingest import LoadReport, load_paths


@dataclass(frozen=True)
class Refresh:
    files: LoadReport
    was_built: bool
    warnings: list[str]


def refresh(
    db: Path,
    paths: Sequence[Path],
    geo: str | None = None,
    progress: dbt.Progress = dbt.no_progress,
) -> Refresh:
    """Bring the warehouse up to date, creating or migrating it if need be.

    dbt runs only if it could make a difference. If not, the file is not touched.
    """
    with drafting(db) as draft:
        progress("Reading files", 0, 0)
        with draft.connect() as connection:
            format.migrate(connection)
            connection.begin()
            files = load_paths(connection, [Path(path) for path in paths], geo)
            connection.commit()
            if not files.loaded and not builds.outdated_parts(connection):
                draft.discard()
                return Refresh(files, was_built=False, warnings=list(files.warnings))
            builds.drop_outputs(connection)
        progress("Starting dbt", 0, 0)
        build = dbt.build(draft.path, lambda name, *steps: progress(f"Building {name}", *steps))
        with draft.connect() as connection:
            builds.record(connection, build.relations)
            alerts = status.alerts(connection) + status.idle_choices(connection)
    return Refresh(files, was_built=True, warnings=[*files.warnings, *build.warnings, *alerts])
