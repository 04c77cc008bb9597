"""Commands that run dbt: `refresh` and `lineage`."""

import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from cohortcast.cli.common import DEFAULT_DB, Db, named_steps, progress, say, warn


def refresh(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, folders or archives.")
    ] = None,
    geo: Annotated[
        str | None, typer.Option(metavar="CODE", help="The area of files that do not name theirs.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Load statistics, then build and test the tables and views.

    Loading adds to what is there, and the same file twice changes nothing. If anything fails,
    the warehouse stays as it was. Without a path, this applies a changed order of sources or a
    new version of cohortcast.

    \b
    Examples:
      cohortcast refresh downloads/ my-population.csv
      cohortcast refresh Deaths_1x1.txt --geo NOR
    """
    from cohortcast.warehouse.refresh import refresh

    with named_steps() as show:
        outcome = refresh(db, paths or [], geo, show)
    for item in outcome.files.loaded:
        say(f"Loaded {item.name}: {item.detail}")
    for item in outcome.files.unchanged:
        say(f"Unchanged {item.name}: {item.detail}")
    for item in outcome.files.skipped:
        warn(f"Skipped {item.name}: {item.detail}")
    for warning in outcome.warnings:
        warn(warning)
    if outcome.was_built:
        say(f"Built and tested {db}. `cohortcast status` shows what it holds.")
    else:
        say(f"Nothing new: {db} is up to date.")


def lineage(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("lineage.html"),
    show: Annotated[bool, typer.Option("--open/--no-open", help="Show it in the browser.")] = True,
    db: Db = DEFAULT_DB,
) -> None:
    """Open dbt's documentation of every model: its SQL, columns, tests and lineage.

    It is one static page, so no server runs.

    \b
    Example:
      cohortcast lineage --no-open --output models.html
    """
    from cohortcast.warehouse.lineage import write_lineage

    with progress("Documenting the models", None):
        write_lineage(db, output)
    say(str(output.resolve()))
    if show:
        webbrowser.open(output.resolve().as_uri())
