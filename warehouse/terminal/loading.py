"""Printing what was downloaded, what was loaded, and what a warehouse holds."""

import shlex
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.progress import Progress
from cohortcast.warehouse.terminal.printing import db_words, print_table, say, warn

if TYPE_CHECKING:
    from cohortcast.warehouse.outputs.status import Status
    from cohortcast.warehouse.refresh import Refresh


@dataclass
class Downloads:
    """Tells of each file as it arrives."""

    progress: Progress

    def warn(self, text: str) -> None:
        warn(text)

    def saved(self, path: Path, is_new: bool) -> None:
        say(f"{'Saved' if is_new else 'Unchanged'} {path} ({path.stat().st_size / 1e3:,.0f} kB)")


def print_next_step(db: Path, folder: Path) -> None:
    say(f"Next: {shlex.join(['cohortcast', 'refresh', str(folder), *db_words(db)])}")


def print_refresh(db: Path, outcome: "Refresh") -> None:
    for item in outcome.files.loaded:
        say(f"{'Would load' if outcome.is_dry_run else 'Loaded'} {item.name}: {item.detail}")
        if outcome.is_dry_run and item.layout:
            say(f"  It has {item.layout}.")
    for item in outcome.files.unchanged:
        say(f"Unchanged {item.name}: {item.detail}")
    for item in outcome.files.skipped:
        warn(f"Skipped {item.name}: {item.detail}")
    for warning in outcome.warnings:
        warn(warning)
    if outcome.is_dry_run:
        say(f"This was a dry run: {db} was not touched.")
    elif outcome.was_built:
        say(f"Built and tested {db}. `cohortcast status` shows what it holds.")
    else:
        say(f"Nothing new: {db} is up to date.")


def print_status(db: Path, status: "Status") -> None:
    for reason in status.outdated:
        warn(reason)
    say(f"{db} {status.contents}.")
    if not status.models:
        say("Load data with `cohortcast refresh PATH`, or try `cohortcast demo`.")
        return
    for title, listing in status.sections().items():
        print_table(listing.columns, listing.rows, f"\n{title}")
    _print_models(status)
    if status.sources is None:
        say("\n`cohortcast status GEO` shows an area's sources and warnings with their years.")


def _print_models(status: "Status") -> None:
    alike = defaultdict(list)
    for geo, own in status.models.items():
        text = ", ".join(own) or "none (a forecast needs population, deaths and fertility by age)"
        if alone := status.mortality_models.get(geo):
            text += f". With --only mortality: {', '.join(alone)}"
        alike[text].append(geo)
    say("\nModels that the data support")
    for text, group in sorted(alike.items(), key=lambda item: -len(status.models[item[1][0]])):
        say(f"{', '.join(group)}: {text}")
