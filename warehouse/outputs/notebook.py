"""Progress and tables in a Jupyter notebook."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from html import escape
from typing import Any

from cohortcast.warehouse.progress import Advance


def fitting_progress(description: str, total: int | None) -> AbstractContextManager[Advance]:
    """A bar in the notebook or the terminal, whichever this process has."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _progress(ipython.display.display, description, total)
    from cohortcast.warehouse.terminal.printing import progress

    return progress(description, total)


@contextmanager
def _progress(display: Any, description: str, total: int | None) -> Iterator[Advance]:
    done = 0

    def bar() -> dict[str, str]:
        state = f' value="{done}" max="{total}"' if total else ""
        return {"text/html": f"<progress{state}></progress> {escape(description)}"}

    def advance(steps: int) -> None:
        nonlocal done
        done += steps
        handle.update(bar(), raw=True)

    handle = display(bar(), raw=True, display_id=True)
    try:
        yield advance
    finally:
        handle.update({"text/html": ""}, raw=True)


def html_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        texts = ("" if cell is None else escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', columns)}</thead><tbody>{body}</tbody></table>"


def html_list(items: Iterable[str]) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return lines and f"<ul>{lines}</ul>"
