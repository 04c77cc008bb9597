"""Printing the summaries of runs."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cohortcast.warehouse.terminal.printing import db_words, print_table, say

if TYPE_CHECKING:
    from cohortcast.warehouse.outputs.summary import RunSummary


def print_summaries(db: Path, summaries: Sequence["RunSummary"]) -> None:
    from cohortcast.warehouse.file.sql import literal

    for summary in summaries:
        say(f"{summary.heading}\n")
        print_table(summary.columns, summary.rows)
        if summary.notes:
            say("\nNotes\n" + "\n".join(f"- {note}" for note in summary.notes))
        say()
    sql = (
        "select year, median, lower_95, upper_95 from forecast_quantiles "
        f"where run = {literal(summaries[0].run)} and indicator = 'population' order by year"
    )
    quoted = shlex.quote(sql) if set(sql) & set('"$`\\!') else f'"{sql}"'
    say(f"Try next:\n  {shlex.join(['cohortcast', 'query', *db_words(db)])} {quoted}")
