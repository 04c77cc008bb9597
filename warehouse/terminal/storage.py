"""Printing what is stored, exported or compacted."""

from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.terminal.printing import print_table, say, warn

if TYPE_CHECKING:
    from cohortcast.warehouse.outputs.export import Exported
    from cohortcast.warehouse.outputs.listing import Listing

_HEADINGS = {"jump_off": "jump-off", "created_at": "UTC"}


def print_runs(runs: "Listing") -> None:
    if not runs.rows:
        say("No runs are stored. `cohortcast simulate GEO` makes one.")
        return
    rows = ([*rest, f"{created:%Y-%m-%d %H:%M}", notes] for *rest, created, notes in runs.rows)
    print_table([_HEADINGS.get(name, name) for name in runs.columns], rows)


def print_export(exported: "Exported", output: Path) -> None:
    for warning in exported.warnings:
        warn(warning)
    rows = sum(exported.rows.values())
    say(f"Wrote {len(exported.rows)} tables with {rows:,} rows to {output}")


def print_compacted(db: Path, before: int, after: int) -> None:
    from cohortcast.warehouse.file.disk import readable_size

    say(f"Compacted {db} from {readable_size(before)} to {readable_size(after)}.")
