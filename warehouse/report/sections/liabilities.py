"""The valuations that are stored under a run."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from cohortcast.warehouse.outputs.valuations import summarise_valuation
from cohortcast.warehouse.report.blocks import Block, Figure, Statements, Table
from cohortcast.warehouse.report.charts.lines import Series, fan, line_figure
from cohortcast.warehouse.report.charts.theme import SEXES
from cohortcast.warehouse.report.run import QUANTILES, Run
from cohortcast.warehouse.report.units import Unit
from cohortcast.warehouse.report.wording import for_readers

SMALLEST_DRAWN = 0.001  # of the largest year's payments
AMOUNTS = {"billions": 1e9, "millions": 1e6, "thousands": 1e3, "the pensions' unit": 1}


def liabilities(run: Run) -> Iterator[Block]:
    for (name,) in run.query("select portfolio from portfolios where run = $run order by 1").rows():
        summary = summarise_valuation(run.connection, run.name, name)
        yield Table(
            title=f"Value of {name}",
            columns=summary.columns,
            rows=summary.rows,
            note=f"{summary.heading}. Each quantile is that of the whole run-off.",
            is_wide=True,
        )
        yield _cash_flows(run, name)
        yield from _factors(run, name)
        items = list(map(for_readers, summary.notes))
        yield Statements(title=f"Basis of {name}", items=items, is_wide=True)


def _cash_flows(run: Run, name: str) -> Figure:
    flows = run.query(
        f"""
        select year, {QUANTILES} from cash_flow_quantiles
        where run = $run and portfolio = $name order by year
        """,
        name=name,
    )
    largest: Any = flows["upper_95"].max()
    words, size = next((one for one in AMOUNTS.items() if largest >= 2 * one[1]), ("units", 1))
    is_large = pl.col("upper_95") >= SMALLEST_DRAWN * largest
    points = flows.filter(is_large.cum_max(reverse=True))
    return line_figure(
        f"Payments of {name}",
        f"a year, in {words}",
        [fan(points)],
        Unit(words, 1 / size),
        note="The bands show the risk in the death rates, without the chance of who dies when.",
    )


def _factors(run: Run, name: str) -> Iterator[Figure]:
    factors = run.query(
        "from portfolio_mortality where run = $run and portfolio = $name order by age", name=name
    )
    if factors["factor"].n_unique() > 1:
        lines = [
            Series(who.capitalize(), factors.filter(sex=sex).select("age", "factor"), colour)
            for sex, (who, colour) in SEXES.items()
        ]
        measure, unit = "its death rates over the area's", Unit("", decimals=2)
        yield line_figure(f"Mortality of {name}", measure, lines, unit, x_title="Age", y_rule=1)
