"""Regions on the command line: reading an assumption, and printing a backtest."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.terminal.printing import print_table, say, warn

if TYPE_CHECKING:
    import polars as pl

_RESIDENTS = re.compile(r"(.+?)\s*=\s*([-+]?\d[\d_]*(?<!_))\s*@\s*(\d{4})")
# A column's heading and format.
_SCORES = {
    "horizon": ("years", ""),
    "cases": ("cases", ","),
    "error": ("error", ".2%"),
    "baseline_error": ("baseline", ".2%"),
    "relative_error": ("ratio", ".2f"),
    "relative_age_error": ("ratio, ages", ".2f"),
    "coverage_80": ("inside 80%", ".0%"),
    "coverage_95": ("inside 95%", ".0%"),
    "age_coverage_80": ("ages inside 80%", ".0%"),
}
_DATA = {"all": "all data", "stocks": "stocks alone"}


def parse_residents(texts: Sequence[str]) -> dict[str, dict[int, float]]:
    residents: dict[str, dict[int, float]] = {}
    for text in texts:
        if not (match := _RESIDENTS.fullmatch(text.strip())):
            raise UserError(
                f"--residents takes REGION=PERSONS@YEAR, as in DEU-BE=5000@2035, not {text!r}. "
                "Write whole persons, with no thousands marks."
            )
        years = residents.setdefault(match[1], {})
        if int(match[3]) in years:
            raise UserError(f"The residents of {match[1]} in {match[3]} are assumed twice.")
        years[int(match[3])] = float(match[2].replace("_", ""))
    return residents


def print_region_scores(scores: "pl.DataFrame", fits: int, failures: Sequence[str]) -> None:
    say(
        "Errors are mean absolute ones of the regions' totals, given the country's true population."
        "\nThe baseline is Hamilton-Perry, scaled to it. The intervals are not given it.\n"
    )
    for (area, model, data), own in scores.group_by("area", "model", "data", maintain_order=True):
        rows = (
            [
                row["size_class"],
                *(None if row[key] is None else format(row[key], form)
                  for key, (_, form) in _SCORES.items()),
            ]
            for row in own.iter_rows(named=True)
        )  # fmt: skip
        headings = ["regions", *(heading for heading, _ in _SCORES.values())]
        print_table(headings, rows, f"{area} by {own['division'][0]}, {model}, {_DATA[data]}")
        say()
    say(f"{fits} fits stored: see the views region_backtest_scores and region_backtest_cases.")
    for failure in failures:
        warn(f"Left out {failure}")
