"""Printing the summaries of runs."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.terminal.printing import db_words, print_table, say, warn

if TYPE_CHECKING:
    from cohortcast.warehouse.outputs.listing import Listing
    from cohortcast.warehouse.outputs.summary import RunSummary


def print_overview(overview: "Listing", failures: Mapping[str, str]) -> None:
    say("The end of each run: its medians, or its only path. Life expectancy is the sexes' mean.\n")
    print_table(overview.columns, overview.rows)
    say("\nThe views run_checks and run_notes have what each run found and did.")
    for area, cause in failures.items():
        warn(f"{area} was not simulated. {cause}")


def print_summary(summary: "RunSummary") -> None:
    say(f"{summary.heading}\n")
    for detail in summary.failed_checks:
        say(f"Failed check: {detail}\n")
    print_table(summary.columns, summary.rows)
    if summary.footnote:
        say(summary.footnote)
    if summary.notes:
        say("\nNotes\n" + "\n".join(f"- {note}" for note in summary.notes))
    say()


def print_summaries(db: Path, summaries: Sequence["RunSummary"]) -> None:
    from cohortcast.warehouse.file.sql import literal

    for summary in summaries:
        print_summary(summary)
    sql = (
        "select year, median, lower_95, upper_95 from forecast_quantiles "
        f"where run = {literal(summaries[0].run)} "
        f"and indicator = '{summaries[0].first_indicator}' order by year"
    )
    quoted = shlex.quote(sql) if set(sql) & set('"$`\\!') else f'"{sql}"'
    say(f"Try next:\n  {shlex.join(['cohortcast', 'query', *db_words(db)])} {quoted}")
