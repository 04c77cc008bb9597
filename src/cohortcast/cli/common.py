"""What all commands share: the --db option, and printing that treats text as text."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.progress import Progress

DEFAULT_DB = Path("cohortcast.duckdb")
Db = Annotated[
    Path,
    typer.Option(
        "--db",
        envvar="COHORTCAST_DB",
        metavar="FILE",
        help="The warehouse.",
        # A shell leaves the ~ in `--db=~/my.duckdb`, and an env file in COHORTCAST_DB.
        callback=lambda path: Path(path).expanduser(),
    ),
]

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


@contextmanager
def progress(description: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A progress bar, and the function that advances it by so many steps."""
    with _progress_display() as display:
        task = display.add_task(_printable(description), total=total)
        yield lambda steps: display.advance(task, steps)


@contextmanager
def named_steps() -> Iterator[Callable[[str, int, int], None]]:
    """A progress bar, and the function that takes the current step, steps done and their total."""
    with _progress_display() as display:
        task = display.add_task("", total=None)
        yield lambda step, done, total: display.update(
            task, description=f"{_printable(step):44.44}", completed=done, total=total or None
        )


def _progress_display() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.10g}"
    return _printable(str(value)).replace("\n", "\\n").replace("\t", "\\t")


def _printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _CONTROL_CHARACTERS.sub(lambda match: ascii(match[0])[1:-1], text)
