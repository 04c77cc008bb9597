"""For the modeller: indices, loadings, residuals, diagnostics and parameters."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report.blocks import Block, Control, Figure, KeyEntry, Table
from cohortcast.warehouse.report.charts.lines import fan, line_figure, observed, one_of_many
from cohortcast.warehouse.report.charts.theme import BLUE, GREY, OUTER_OPACITY, VERMILION
from cohortcast.warehouse.report.run import QUANTILES, Run
from cohortcast.warehouse.report.units import Unit, significant
from cohortcast.warehouse.report.wording import in_words

SEXES = {"female": "Women", "male": "Men", "all": "All"}
TESTS = {"adf": "ADF", "kpss": "KPSS", "adf_trend": "ADF, trend", "kpss_trend": "KPSS, trend"}
SCALE = "on the scale of the model's link"


def fit(run: Run) -> Iterator[Block]:
    yield from _residuals(run)
    yield from _diagnostics(run)


def indices(run: Run) -> Iterator[Block]:
    """Each index that has a forecast of its own, beside its loadings."""
    forecasts = run.query(
        f"""
        select component, series, year, {QUANTILES} from index_quantiles
        where run = $run order by component, length(series), series, year
        """
    )
    history = run.query("select * from index_history where run = $run order by year")
    loadings = run.query("select * from model_loadings where run = $run order by age")
    note = "Before the run's assumptions are applied." if run.assumed else ""
    unpaired = []  # They come last, or the pairs would straddle the rows of the page.
    for points in forecasts.partition_by("component", "series"):
        index = points.select("component", "series").row(0, named=True)
        name = _index_name(*index.values())
        past = history.filter(**index).select("year", "value")
        series = [fan(points.drop(index), history=past), observed(past, "Fitted")]
        figure = line_figure(name, "index", series, _unit(points["median"]), x_rule=run.jump_off)
        figure = replace(figure, height=180, note=note)
        if (pattern := loadings.filter(**index)).is_empty():
            unpaired.append(figure)
        else:
            yield from (figure, _loadings(name, pattern))
    yield from unpaired


def _residuals(run: Run) -> Iterator[Block]:
    rows = run.query(
        """
        select component, sex, nationality, year, age, residual from model_residuals
        where run = $run and isfinite(residual) order by component, nationality, sex, year, age
        """
    )
    for cells in rows.partition_by("component"):
        sizes = cells["residual"].abs()
        if limit := sizes.filter(sizes > 1e-9).quantile(0.98):
            yield _heatmap(cells, limit)


def _diagnostics(run: Run) -> Iterator[Block]:
    rows = run.query(
        """
        select component, series, test, lag, statistic, p_value, years from model_diagnostics
        inner join (
            select component, series, count(value) as years from index_history
            where run = $run group by component, series
        ) using (component, series)
        where run = $run order by component, length(series), series, test, lag
        """
    )
    if by_index := rows.partition_by("component", "series"):
        yield _correlogram(by_index)
        yield _stationarity(by_index)
    yield _parameters(run)


def _index_name(component: str, series: str) -> str:
    words = re.sub(r"^pc(?=\d)", "principal component ", series).replace("_", " ")
    return f"{component.replace('_', ' ').capitalize()}: {words}"


def _group_name(cells: pl.DataFrame) -> str:
    sex, nationality = cells.select("sex", "nationality").row(0)
    who = SEXES[sex]
    return who if nationality == "all" else f"{who}, {nationality}"


def _unit(values: pl.Series) -> Unit:
    """With four significant digits in the largest of `values`."""
    exponent = math.floor(math.log10(max(values.abs().filter(values.is_finite()), default=1) or 1))
    return Unit("", decimals=max(0, 3 - exponent))


def _loadings(name: str, loadings: pl.DataFrame) -> Figure:
    note = ""
    if loadings["nationality"].n_unique() > 1:
        note = "Summed over the nationalities."
        sums = loadings.group_by("sex", "age", maintain_order=True).agg(pl.sum("loading"))
        loadings = sums.with_columns(nationality=pl.lit("all"))
    groups = loadings.sort("sex", descending=True, maintain_order=True).partition_by("sex")
    series = [
        one_of_many(1 if group["sex"][0] == "female" else 0, _group_name(group), points)
        for group in groups
        for points in [group.select("age", "loading")]
    ]
    unit = _unit(loadings["loading"])
    subtitle = f"effect of one unit of the index, {SCALE}"
    figure = line_figure(f"{name}, loadings", subtitle, series, unit, x_title="Age", note=note)
    key = [entry for entry in figure.key if entry.label != "All"]
    return replace(figure, height=165, key=key)


def _heatmap(cells: pl.DataFrame, limit: float) -> Figure:
    groups = cells.partition_by("nationality", "sex")
    rows = pl.concat(
        group.select("year", "age", pl.col("residual").round_sig_figs(2), frame=at)
        for at, group in enumerate(groups)
    )
    return Figure(
        title=_index_name(cells["component"][0], "residuals by age and year"),
        subtitle=f"observed less fitted, {SCALE}",
        chart="heatmap",
        rows=rows,
        params={"limit": limit},
        control=Control("menu", "Group", [_group_name(group) for group in groups]),
        note="The largest 2% take the colours at the ends.",
    )


def _correlogram(by_index: Sequence[pl.DataFrame]) -> Figure:
    rows = pl.concat(
        tests.filter(pl.col("test").is_in(["acf", "pacf"])).select(
            "lag",
            "statistic",
            is_partial=pl.col("test") == "pacf",
            bound=1.96 / pl.col("years").sqrt(),
            frame=at,
        )
        for at, tests in enumerate(by_index)
    )
    return Figure(
        title="Autocorrelation",
        subtitle="of what is left of the index after any trend, differencing or filter",
        chart="correlogram",
        rows=rows,
        params={},
        key=[
            KeyEntry("Plain", BLUE, "area"),
            KeyEntry("Partial", VERMILION, "area"),
            KeyEntry("About 95% of white noise", GREY, "area", opacity=OUTER_OPACITY),
        ],
        control=Control("menu", "Index", [_index_name(*tests.row(0)[:2]) for tests in by_index]),
    )


def _stationarity(by_index: Sequence[pl.DataFrame]) -> Table:
    def cell(tests: pl.DataFrame, test: str) -> str:
        found = tests.filter(test=test).select("statistic", "p_value").drop_nulls().rows()
        return "".join(f"{significant(value)}\n{_p_value(p)}" for value, p in found)

    return Table(
        title="Tests of stationarity",
        columns=["Index", *TESTS.values()],
        rows=[
            [_index_name(*tests.row(0)[:2]), *(cell(tests, test) for test in TESTS)]
            for tests in by_index
        ],
        note="Of the same series as the autocorrelations. ADF tests a unit root, KPSS its absence, "
        "about a constant or a trend. "
        "The p-values of KPSS are tabulated from 0.01 to 0.1 only.",
    )


def _p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _parameters(run: Run) -> Table:
    rows = run.query(
        """
        select component, series, parameter, value, std_error from model_parameters
        where run = $run order by component, length(series), series, parameter
        """
    ).rows()
    return Table(
        title="Parameters",
        columns=["Index", "Parameter", "Value", "Standard error"],
        rows=[
            [_index_name(component, series), in_words(name), *map(significant, numbers)]
            for component, series, name, *numbers in rows
        ],
        text_columns=2,
        is_wide=True,
        is_folded=True,
    )
