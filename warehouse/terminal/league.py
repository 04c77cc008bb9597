"""Printing a backtest's league table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cohortcast.warehouse.terminal.printing import print_table, say, warn

if TYPE_CHECKING:
    import polars as pl

# A column's heading and format.
_COVERAGE = {
    "cases": ("cases", ","),
    "coverage_80": ("inside 80%", ".0%"),
    "coverage_95": ("inside 95%", ".0%"),
}
_BY_MODEL = {
    "model": ("model", ""),
    **_COVERAGE,
    "relative_interval_score": ("interval score", ".2f"),
    "relative_crps": ("CRPS", ".2f"),
}
_BY_INDICATOR = {
    "indicator": ("indicator", ""),
    "model": ("model", ""),
    **_COVERAGE,
    "mape": ("MAPE", ".1%"),
    "bias": ("bias", "+.1%"),
    "interval_score": ("interval score", ".1%"),
    "crps": ("CRPS", ".2%"),
}


def print_league(
    by_model: "pl.DataFrame", by_indicator: "pl.DataFrame", fits: int, failures: Sequence[str]
) -> None:
    if by_model.is_empty():
        say("No outcome has been observed yet. The forecasts are scored once it is loaded.\n")
    else:
        _print(by_model, _BY_MODEL, "League table (scores over naive's; lower wins)")
        _print(by_indicator, _BY_INDICATOR, "By indicator (in % of the outcome)")
    say(f"{fits} fits stored: see the views backtest_scores, backtest_cases and backtests.")
    for failure in failures:
        warn(f"Left out {failure}")


def _print(frame: "pl.DataFrame", columns: dict[str, tuple[str, str]], title: str) -> None:
    headings, formats = zip(*columns.values(), strict=True)
    rows = (
        [
            None if value is None else format(value, spec)
            for value, spec in zip(row, formats, strict=True)
        ]
        for row in frame.select(list(columns)).iter_rows()
    )
    print_table(headings, rows, title)
    say()
