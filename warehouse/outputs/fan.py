"""One indicator of a run as an Altair chart that carries its own data."""

from pathlib import Path

import altair as alt
import polars as pl

from cohortcast.warehouse.outputs import series
from cohortcast.warehouse.report.charts import theme

OBSERVED_YEARS = 40  # before the jump-off


def fan_chart(db: Path, run: str, indicator: str) -> alt.LayerChart:
    future = series.quantiles(db, run, indicator)
    past = series.observed(db, run, indicator)
    past = past.filter(pl.col("year") >= future["year"][0] - OBSERVED_YEARS)

    def value(column: str) -> alt.Y:
        return alt.Y(f"{column}:Q", title=indicator.replace("_", " ")).scale(zero=False)

    year = alt.X("year:Q", title=None).axis(format="d").scale(nice=False)
    forecast = alt.Chart(future).encode(year)
    bands = [
        forecast.mark_area(color=theme.BLUE, opacity=opacity).encode(
            value(f"lower_{level}"), alt.Y2(f"upper_{level}:Q")
        )
        for level, opacity in ((95, theme.OUTER_OPACITY), (80, theme.INNER_OPACITY))
    ]
    median = forecast.mark_line(color=theme.BLUE).encode(value("median"), tooltip=future.columns)
    history = alt.Chart(past).mark_line(color=theme.INK).encode(year, value("value"))
    title = alt.Title(run, subtitle="Observed, and the median within its 80% and 95% intervals")
    return alt.LayerChart(layer=[*bands, median, history], title=title, width=560, height=300)
