"""How the run's model did when it forecast from past years."""

import json
from collections.abc import Iterator

import polars as pl

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Block, Figure, Statements, Table
from cohortcast.warehouse.report.catalogue import INDICATORS
from cohortcast.warehouse.report.charts.lines import line_figure, one_of_many
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.units import PERCENT, WHOLE_PERCENT
from cohortcast.warehouse.wording import counted

DRAWN = ("population", "old_age_ratio", "tfr", "e0_female", "e0_male")
HORIZONS = (1, 5, 10, 20, 30)

_FITS = """
    select coalesce(areas.name, geo) as area, geo, jump_off, spec, areas.is_synthetic
    from backtests left join areas using (geo) where model = $model order by area
"""


def backtest(run: Run) -> Iterator[Block]:
    fits = run.query(_FITS, model=run.model)
    scores = run.query(
        "select * from backtest_scores where model = $model order by horizon", model=run.model
    )
    scores = scores.filter(pl.col("indicator").is_in(DRAWN))
    if scores.is_empty():
        absent = (
            f"No backtest of the model {run.model} is stored, so this report cannot say how well "
            "its intervals have held."
        )
        yield Statements(title="What was tested", items=[absent], is_wide=True)
        return
    yield Statements(title="What was tested", items=list(_scope(run, fits)), is_wide=True)
    yield _coverage(scores, 80)
    yield _coverage(scores, 95)
    yield _scores(scores)


def _scope(run: Run, fits: pl.DataFrame) -> Iterator[str]:
    years, areas = sorted(fits["jump_off"]), fits["area"].unique(maintain_order=True).to_list()
    yield (
        f"The model {run.model} made {counted(len(fits), 'forecast')} with jump-offs in "
        f"{units.span(years[0], years[-1])}, for {units.listed(areas)}. Forecasts of neighbouring "
        "years overlap, so the cases are not independent."
    )
    if fits["is_synthetic"].any():
        yield "Among them are forecasts of synthetic data, which say nothing about the real world."
    if (own := fits.filter(geo=run.geo)).is_empty():
        yield f"{run.area} was not among the areas tested."
    elif any(json.loads(spec) != json.loads(run.spec) for spec in own["spec"]):
        yield "The spec of this run differs from one that was tested under the same name."
    if run.assumed:
        yield "The backtests were made without this run's assumptions."


def _coverage(scores: pl.DataFrame, level: int) -> Figure:
    series = [
        one_of_many(
            at,
            INDICATORS[name].title,
            scores.filter(indicator=name).select("horizon", f"coverage_{level}"),
        )
        for at, name in enumerate(DRAWN)
    ]
    figure = line_figure(
        f"Outcomes inside the {level}% interval",
        f"per cent of the cases; the line at {level} is the aim",
        series,
        WHOLE_PERCENT,
        x_title="Years ahead",
        y_rule=level,
    )
    figure.params["y_domain"] = [0, 100]
    return figure


def _scores(scores: pl.DataFrame) -> Table:
    horizons = [one for one in HORIZONS if one in scores["horizon"]] or [max(scores["horizon"])]
    rows = [
        [
            indicator.title if at == 0 else "",
            str(row["horizon"]),
            f"{row['cases']:,}",
            WHOLE_PERCENT.text(row["coverage_80"]),
            WHOLE_PERCENT.text(row["coverage_95"]),
            PERCENT.text(row["mape"]),
            PERCENT.text(row["bias"]),
        ]
        for name, indicator in INDICATORS.items()
        for at, row in enumerate(
            scores.filter(pl.col("horizon").is_in(horizons), indicator=name).to_dicts()
        )
    ]
    return Table(
        title="Scores",
        columns=["", "Years ahead", "Cases", "Inside 80%", "Inside 95%", "Mean error", "Bias"],
        rows=rows,
        note="Errors are those of the median, without their sign and relative to the outcome. "
        "The bias keeps the sign, and is positive where the median was too high.",
        is_wide=True,
    )
