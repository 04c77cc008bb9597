"""Figures of lines and fans, from series in the units of the warehouse."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
import polars.selectors as cs

from cohortcast.warehouse.report.blocks import Control, Figure, KeyEntry
from cohortcast.warehouse.report.charts.theme import (
    BLUE,
    DASHES,
    GREY,
    INK,
    INNER_OPACITY,
    OUTER_OPACITY,
    PALETTE,
)
from cohortcast.warehouse.report.run import BOUNDS
from cohortcast.warehouse.report.units import Unit

BOTH_BANDS = 1 - (1 - OUTER_OPACITY) * (1 - INNER_OPACITY)


@dataclass(frozen=True)
class Series:
    """`points` has x first and y second, and for a fan the bounds up to the `widest` level.

    The line breaks where a whole x is missing.
    """

    label: str
    points: pl.DataFrame
    colour: str = BLUE
    dash: tuple[int, ...] = ()
    width: float = 2
    widest: int = 0


def observed(points: pl.DataFrame, label: str = "Observed") -> Series:
    return Series(label, points, INK, width=1.6)


def fan(
    points: pl.DataFrame,
    label: str = "Median",
    colour: str = BLUE,
    history: pl.DataFrame | None = None,
) -> Series:
    """A forecast. It is joined to `history` if that has the year before, and not across a gap."""
    if history is not None and not points.is_empty():
        first = points.row(0, named=True)
        if first["lower_95"] != first["upper_95"] or first["year"] not in history["year"]:
            values = (pl.col("value").alias(name) for name in ("median", *BOUNDS))
            bridge = history.filter(year=first["year"] - 1).select("year", *values, is_bridge=True)
            points = pl.concat([bridge, points], how="diagonal_relaxed")
    return Series(label, points, colour, widest=95)


def one_of_many(at: int, label: str, points: pl.DataFrame, widest: int = 0) -> Series:
    """Told apart by its dashes too, for print in grey."""
    colour, dash = PALETTE[at % len(PALETTE)], DASHES[at % len(DASHES)]
    return Series(label, points, colour, dash, widest=widest)


def line_figure(
    title: str,
    subtitle: str,
    series: Sequence[Series],
    unit: Unit,
    *,
    x_title: str = "",
    x_rule: float | None = None,
    y_rule: float | None = None,
    scale: Hashable = None,
    note: str = "",
) -> Figure:
    series = [one for one in series if not one.points.is_empty()]
    rows = pl.concat(_rows(at, one, unit) for at, one in enumerate(series))
    y_domain = _y_domain(rows, series, y_rule)
    params = {
        "styles": [
            {name: getattr(one, name) for name in ("label", "colour", "dash", "width", "widest")}
            for one in series
        ],
        "number": unit,
        "x_title": x_title,
        "x_domain": _widened(rows["x"].to_list(), least=2),
        "y_domain": y_domain,
        "x_rule": x_rule,
        "y_rule": 0 if y_rule is None and y_domain[0] < 0 < y_domain[1] else y_rule,
    }
    return Figure(
        title=title,
        subtitle=subtitle,
        chart="lines",
        rows=rows,
        params=params,
        key=_key(series),
        scale=None if scale is None else (scale, unit.factor),
        note=note,
    )


def framed(figures: Sequence[Figure], control: Control, *, own_axes: bool = False) -> Figure:
    """One figure, whose control shows each of `figures` in turn."""
    shown = figures[control.start]
    rows = pl.concat(one.rows.with_columns(frame=at) for at, one in enumerate(figures))
    axes = spanning([one.params for one in figures])
    own = ["styles", *(axes if own_axes else ())]
    control = replace(control, params=[{name: one.params[name] for name in own} for one in figures])
    key = max((one.key for one in figures), key=len)
    return replace(shown, rows=rows, params=shown.params | axes, key=key, control=control)


def spanning(params: Sequence[dict[str, Any]]) -> dict[str, list[float]]:
    """The axes that hold all of these figures."""
    return {
        name: [min(own[name][0] for own in params), max(own[name][1] for own in params)]
        for name in ("x_domain", "y_domain")
        if name in params[0]
    }


def on_log_scale(figure: Figure) -> Figure:
    """A rate of zero has no place on it, so its line breaks there."""
    values = pl.col("y", *BOUNDS)
    is_zero = pl.col("y") <= 0
    stretch = [name for name in ("frame", "series", "segment") if name in figure.rows]
    rows = (
        figure.rows.with_columns(segment=pl.col("segment") + is_zero.cum_sum())
        .filter(~is_zero)
        .with_columns(pl.when(values > 0).then(values), is_alone=pl.len().over(stretch) == 1)
    )
    lowest = rows.select(pl.min_horizontal(values).min()).item()
    domain = [lowest, figure.params["y_domain"][1]]
    return replace(
        figure, chart="log_lines", rows=rows, params=figure.params | {"y_domain": domain}
    )


def as_one_path(figure: Figure) -> Figure:
    """The key of a run that has neither a median nor intervals."""
    key = [
        replace(entry, label=entry.label.replace("Median", "Path"))
        for entry in figure.key
        if not entry.label.endswith("% interval")
    ]
    return replace(figure, key=key)


def band_key(colour: str, widest: int = 95) -> list[KeyEntry]:
    if widest == 80:
        return [KeyEntry("80% interval", colour, "area", opacity=INNER_OPACITY)]
    return [
        KeyEntry("80% interval", colour, "area", opacity=BOTH_BANDS),
        KeyEntry("95% interval", colour, "area", opacity=OUTER_OPACITY),
    ]


def _rows(at: int, series: Series, unit: Unit) -> pl.DataFrame:
    points = series.points
    x, y = (pl.col(name) for name in points.columns[:2])
    values = {"y": y} | {name: pl.col(name) if name in points else pl.lit(None) for name in BOUNDS}
    has_gap = (x.diff() > 1).fill_null(False)
    is_bridge = pl.col("is_bridge") if "is_bridge" in points else pl.lit(False)
    return (
        points.filter(y.is_finite())
        .select(
            series=pl.lit(at),
            segment=has_gap.cum_sum(),
            x=x.cast(pl.Int32),
            **{name: value.cast(pl.Float64) * unit.factor for name, value in values.items()},
            is_bridge=is_bridge.fill_null(False),
        )
        .with_columns(pl.when(cs.float().is_finite()).then(cs.float()))
        .with_columns(is_alone=pl.len().over("segment") == 1)
    )


def _y_domain(rows: pl.DataFrame, series: Sequence[Series], rule: float | None) -> list[float]:
    widest = max(one.widest for one in series)
    drawn = rows.select("y", *(name for name in BOUNDS if int(name[-2:]) <= widest))
    ends = [end for end in (*drawn.min().row(0), *drawn.max().row(0), rule) if end is not None]
    return _widened(ends, least=max(map(abs, ends), default=0) / 50 or 1)


def _widened(values: Sequence[float], least: float) -> list[float]:
    """The range of `values`, so wide that a constant does not turn rounding into movement."""
    low, high = min(values, default=0), max(values, default=0)
    margin = max(0, least - (high - low)) / 2
    return [low - margin, high + margin]


def _key(series: Sequence[Series]) -> list[KeyEntry]:
    """What was observed comes first, and has one entry however many lines it has."""
    past = [KeyEntry(one.label.partition(",")[0], INK) for one in series if one.colour == INK]
    lines = [KeyEntry(one.label, one.colour, dash=one.dash) for one in series if one.colour != INK]
    fans = [one for one in series if one.widest]
    bands = band_key(fans[0].colour if len(fans) == 1 else GREY, fans[0].widest) if fans else []
    return [*past[:1], *lines, *bands]
