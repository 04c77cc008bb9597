"""For models of mortality that are fitted by likelihood: their fit, and their track record."""

from collections.abc import Iterator

import polars as pl

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Block, Control, Figure, Statements, Table
from cohortcast.warehouse.report.charts.lines import Series, line_figure
from cohortcast.warehouse.report.charts.theme import BLUE, SEXES
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.units import PERCENT, WHOLE_PERCENT, Unit

GROUPS = SEXES | {"all": ("both sexes", BLUE)}
SCORES = {
    "deviance": ("Deviance", "{:,.1f}"),
    "log_likelihood": ("Log-likelihood", "{:,.1f}"),
    "bic": ("BIC", "{:,.1f}"),
    "parameters": ("Parameters", "{:,.0f}"),
    "cells": ("Cells", "{:,.0f}"),
}
MARGINS = {"birth_year": "Year of birth", "year": "Year", "age": "Age"}
SCORED = {
    "asmr65": "Death rate at 65",
    "asmr75": "Death rate at 75",
    "asmr85": "Death rate at 85",
    "annuity65": "Annuity from 65",
}
NUMBER = Unit("", decimals=2)
WIDEST_COLOUR = 4  # in standard deviations


def fit(run: Run) -> Iterator[Block]:
    cells = run.query("from mortality_residuals where run = $run order by sex, year, age")
    if cells.is_empty():
        return
    groups = {sex: own for (sex,), own in cells.group_by("sex", maintain_order=True)}
    yield _scores(run, list(groups))
    yield _heatmap(groups)
    yield from (_margin(groups, column, title) for column, title in MARGINS.items())
    yield from _cohort_effects(run, list(groups))


def _scores(run: Run, sexes: list[str]) -> Table:
    rows = run.query("select series, parameter, value from model_parameters where run = $run")
    values = {(series, name): value for series, name, value in rows.rows()}
    return Table(
        title="Fit of mortality",
        columns=["", *(heading for heading, _ in SCORES.values())],
        rows=[
            [_name(sex), *(form.format(values[sex, name]) for name, (_, form) in SCORES.items())]
            for sex in sexes
        ],
        note="A lower BIC is better, among fits to the same cells with the same link.",
        is_wide=True,
    )


def _heatmap(groups: dict[str, pl.DataFrame]) -> Figure:
    rows = pl.concat(
        own.select("year", "age", pl.col("residual").round(1), frame=at)
        for at, own in enumerate(groups.values())
    )
    return Figure(
        title="Deviance residuals",
        subtitle="positive where more died than fitted; chance alone gives about 1",
        chart="heatmap",
        rows=rows,
        params={"limit": WIDEST_COLOUR},
        control=Control("menu", "Group", list(map(_name, groups))),
        note="Diagonal streaks are cohort effects that the model lacks.",
    )


def _margin(groups: dict[str, pl.DataFrame], column: str, title: str) -> Figure:
    spread = (pl.col("residual") ** 2).mean().sqrt()
    lines = [
        Series(_name(sex), own.group_by(column).agg(spread).sort(column), GROUPS[sex][1])
        for sex, own in groups.items()
    ]
    heading = f"Deviance residuals by {title.lower()}"
    return line_figure(heading, "root mean square", lines, NUMBER, x_title=title, y_rule=1)


def _cohort_effects(run: Run, sexes: list[str]) -> Iterator[Figure]:
    history = run.query(
        "select series, year, value from index_history where run = $run order by year"
    )
    lines = [
        Series(_name(sex), points.drop("series"), GROUPS[sex][1])
        for sex in sexes
        if (points := history.filter(series=f"cohort_{sex}".removesuffix("_all"))).height
    ]
    if lines:
        measure = "on the scale of the model's link"
        yield line_figure("Cohort effects", measure, lines, NUMBER, x_title="Year of birth")


def track_record(run: Run) -> Iterator[Block]:
    """Of a run of mortality alone."""
    fits = run.query("select geo, jump_off from mortality_backtests where model = $m", m=run.model)
    scores = run.query(
        """
        select split_part(indicator, '_', 1) as kind, count(*), avg(inside_80::integer),
            avg(inside_95::integer), avg(abs(error)), avg(error)
        from backtest_cases where model = $model and horizon > 0 and list_contains($kinds, kind)
        group by kind order by list_position($kinds, kind)
        """,
        model=run.model,
        kinds=list(SCORED),
    )
    if scores.is_empty():
        absent = (
            f"No backtest of the mortality of {run.model} is stored, so this report cannot say "
            "how well its intervals have held."
        )
        yield Statements(title="What was tested", items=[absent], is_wide=True)
        return
    years, areas = fits["jump_off"].sort(), fits["geo"].unique().sort().to_list()
    yield Table(
        title="Scores",
        columns=["", "Cases", "Inside 80%", "Inside 95%", "Mean error", "Bias"],
        rows=[
            [
                SCORED[kind],
                f"{cases:,}",
                *map(WHOLE_PERCENT.text, inside),
                *map(PERCENT.text, (e, b)),
            ]
            for kind, cases, *inside, e, b in scores.rows()
        ],
        note=f"Forecasts of {units.listed(areas)} from {units.span(years[0], years[-1])}, over all "
        "horizons and without this run's own settings. The bias is positive where the median was "
        "too high.",
        is_wide=True,
    )


def _name(sex: str) -> str:
    return GROUPS[sex][0].capitalize()
