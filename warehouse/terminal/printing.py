"""Printing that treats text as text."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.notation import DEFAULT_DB
from cohortcast.warehouse.progress import Advance

if TYPE_CHECKING:
    import polars as pl

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_FORMATTED_NUMBER = re.compile(r"[-+]?[\d,]*\.?\d+ ?%?")


def say(text: str = "") -> None:
    """Print a result."""
    print(_printable(text))


def warn(text: str) -> None:
    print(f"Warning: {_printable(text)}", file=sys.stderr)


def complain(text: str) -> None:
    print(f"Error: {_printable(text)}", file=sys.stderr)


def print_table(
    columns: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """Print aligned columns, numbers to the right. No value is ever cut short or wrapped."""
    from rich.cells import cell_len

    body = [[_cell(value) for value in row] for row in rows]
    header = [_cell(name) for name in columns]
    aligned = []
    for name, *cells in zip(header, *body, strict=True):
        width = max(map(cell_len, [name, *cells]))
        is_numeric = all(_FORMATTED_NUMBER.fullmatch(cell) for cell in cells if cell)
        padded = ((cell, " " * (width - cell_len(cell))) for cell in [name, "-" * width, *cells])
        aligned.append([gap + cell if is_numeric else cell + gap for cell, gap in padded])
    if title:
        say(title)
    for line in zip(*aligned, strict=True):
        print("  ".join(line).rstrip())


def print_frame(frame: "pl.DataFrame", title: str | None = None) -> None:
    print_table(frame.columns, frame.iter_rows(), title)


def db_words(db: Path) -> list[str]:
    """What a suggested command needs in order to reach this warehouse."""
    return [] if db == DEFAULT_DB else ["--db", str(db)]


@contextmanager
def progress(description: str, total: int | None) -> Iterator[Advance]:
    """A progress bar, if a terminal is there to show it."""
    if not sys.stderr.isatty():
        yield lambda steps: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as display:
        task = display.add_task(_printable(description), total=total)
        yield lambda steps: display.advance(task, steps)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.10g}"
    return _printable(str(value)).replace("\n", "\\n").replace("\t", "\\t")


def _printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _CONTROL_CHARACTERS.sub(lambda match: ascii(match[0])[1:-1], text)
