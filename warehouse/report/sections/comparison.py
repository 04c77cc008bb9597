"""Several runs in one chart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report.blocks import Block, Figure
from cohortcast.warehouse.report.catalogue import INDICATORS
from cohortcast.warehouse.report.charts.lines import line_figure, one_of_many
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.units import PER_100, PERCENT, Unit

MOST_FANS = 4


def comparison(runs: Sequence[Run]) -> Iterator[Block]:
    first = runs[0]
    populations = [(run.name, run.forecast("population")) for run in runs]
    if all(run.geo == first.geo for run in runs):
        yield _overlay(
            "Population", first.measure("population"), populations, first.unit("population")
        )
    else:  # A jump-off is known, so the quantiles of the ratio to it are ratios of quantiles.
        relative = pl.exclude("year") / pl.col("median").first()
        indices = [(name, points.with_columns(relative)) for name, points in populations]
        yield _overlay("Population", "each run's jump-off = 100", indices, PER_100)
    for name in ("old_age_ratio", "tfr"):
        forecasts = [(run.name, run.forecast(name)) for run in runs]
        yield _overlay(INDICATORS[name].title, first.measure(name), forecasts, first.unit(name))
    premiums = [
        (
            f"{run.name}, {run.policy_label(run.lead_policy)}",
            run.pension("premium_rate", run.lead_policy),
        )
        for run in runs
        if run.lead_policy
    ]
    if premiums:
        yield _overlay("Premium rate", "per cent of wages", premiums, PERCENT)


def _overlay(
    title: str, subtitle: str, forecasts: Sequence[tuple[str, pl.DataFrame]], unit: Unit
) -> Figure:
    widest = 80 if len(forecasts) <= MOST_FANS else 0
    series = [one_of_many(at, *forecast, widest) for at, forecast in enumerate(forecasts)]
    figure = line_figure(f"{title} by run", f"{subtitle}; medians", series, unit)
    return replace(figure, height=280)
