"""One HTML page of charts and tables that needs no other file and no network."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.notation import command, option
from cohortcast.warehouse.outputs.results import replacing
from cohortcast.warehouse.report.aside import queries_aside
from cohortcast.warehouse.report.charts.kit import load_kit
from cohortcast.warehouse.report.outline import outline
from cohortcast.warehouse.report.overview import MOST_SIDE_BY_SIDE, overview
from cohortcast.warehouse.report.page import render
from cohortcast.warehouse.report.run import Run, choose_runs
from cohortcast.warehouse.report.shapes import Shapes

Location = str | os.PathLike[str]

_REMEDIES = {
    ".pdf": "{write}, open it in a browser, and print it to PDF.",
    **dict.fromkeys(
        (".png", ".svg", ".jpg", ".jpeg", ".doc", ".docx", ".odt", ".ppt", ".pptx"),
        "{write}; each of its charts has buttons that save it as a picture.",
    ),
    **dict.fromkeys(
        (".xls", ".xlsx", ".ods", ".csv", ".parquet", ".json"), "For tables, use {export}."
    ),
}


def write_report(
    db: Location,
    runs: Sequence[str],
    output: Location,
    *,
    title: str = "",
    credit: str = "",
    geojson: Location | None = None,
) -> list[str]:
    """Report the named runs, or the latest if none is named, and return their names.

    A * in a name stands for any text. More than six runs give a table with a row for each.
    `credit` names the publisher of the figures that were loaded from tidy CSV files.
    `geojson` has the outlines of a run's regions, for a map.
    """
    db, output = Path(db).expanduser(), Path(output).expanduser()
    _refuse_database(output, db)
    _refuse_other_formats(output)
    shapes = None if geojson is None else Shapes.read(Path(geojson).expanduser())
    with (
        ThreadPoolExecutor(1) as thread,  # left last, as the kit cannot be interrupted
        reading(db) as connection,
        replacing(output, db) as draft,
        queries_aside(connection) as aside,
    ):
        chosen = choose_runs(connection, aside, runs)
        if shapes:
            _require_regions(chosen)
        if len(chosen) > MOST_SIDE_BY_SIDE:
            page = render(chosen, overview(chosen, credit), None, title)
        else:
            kit = thread.submit(load_kit)
            for run in chosen:
                _ = run.pensions  # the slowest query runs while the other sections are made
            page = render(chosen, outline(chosen, credit, shapes), kit.result(), title)
        draft.write_text(page, encoding="utf-8", errors="replace")
    return [run.name for run in chosen]


def _require_regions(runs: Sequence[Run]) -> None:
    sql = "from run_regions where run = $run limit 1"
    if len(runs) > MOST_SIDE_BY_SIDE or all(run.query(sql).is_empty() for run in runs):
        raise UserError(
            f"A map needs a run that was simulated with {option('by')}, in a report of at most "
            f"{MOST_SIDE_BY_SIDE} runs."
        )


def _refuse_database(output: Path, db: Path) -> None:
    """Nobody means to replace a database, or a file that DuckDB keeps beside one, by a page."""
    beside = [Path(f"{db.resolve()}.{ending}") for ending in ("wal", "lock", "work", "tmp")]
    if output.resolve() in beside or _is_database(output):
        raise UserError(
            f"{output} is a DuckDB file or belongs to one, and was left untouched. "
            f"Give {option('output')} another name, such as report.html."
        )


def _refuse_other_formats(output: Path) -> None:
    """A page under the name of another format would not open."""
    if remedy := _REMEDIES.get(output.suffix.lower()):
        page = option("output", str(output.with_suffix(".html")))
        raise UserError(
            f"A report is an HTML page, and cannot be written as {output.name}. "
            + remedy.format(write=f"Write it with {page}", export=command("export"))
        )


def _is_database(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(12)[8:] == b"DUCK"
    except OSError:  # writing it will say what is wrong
        return False
