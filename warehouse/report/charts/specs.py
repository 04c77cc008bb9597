"""The specs. Each docstring names the columns of the rows, then the parameters."""

from functools import cache
from typing import Any

import altair as alt

from cohortcast.warehouse.report.charts.parts import (
    ROWS,
    expr,
    interval,
    layers,
    once,
    shown,
    text_mark,
    whole_axis,
)
from cohortcast.warehouse.report.charts.region_map import region_map
from cohortcast.warehouse.report.charts.theme import (
    BLUE,
    GREY,
    INK,
    INNER_OPACITY,
    OUTER_OPACITY,
    PICTURE_WIDTH,
    SKY,
    VERMILION,
)

Y_TICKS = 6


def lines() -> alt.LayerChart:
    """Lines, with a fan where they have bounds.

    series, segment, x, y, the bounds, is_alone, is_bridge;
    styles, number, x_title, x_domain, y_domain, x_rule, y_rule.
    """
    scale = alt.Scale(domain=expr("y_domain"), nice=Y_TICKS, zero=False)
    return _lines(alt.Y("y:Q", scale=scale, axis=alt.Axis(title=None, tickCount=Y_TICKS)))


def log_lines() -> alt.LayerChart:
    """As `lines`, for positive values that span powers of ten."""
    scale = alt.Scale(type="log", domain=expr("y_domain"), nice=False)
    powers = [10.0**exponent for exponent in range(-6, 7)]
    return _lines(alt.Y("y:Q", scale=scale, axis=alt.Axis(title=None, values=powers, format=",~r")))


def _lines(y: alt.Y) -> alt.LayerChart:
    colour = expr("styles[datum.series].colour")
    x_scale = alt.Scale(domain=expr("x_domain"), nice=False, zero=False)
    x = alt.X("x:Q", scale=x_scale, axis=whole_axis())
    series = alt.Chart(ROWS).encode(x=x, y=y, detail=["series:N", "segment:N"])

    bands = []
    for level, opacity in ((95, OUTER_OPACITY), (80, INNER_OPACITY)):
        band = series.transform_filter(f"styles[datum.series].widest >= {level}")
        band = band.encode(y=f"lower_{level}:Q", y2=f"upper_{level}:Q")
        alone = band.transform_filter("datum.is_alone")
        bands += [
            band.mark_area(color=colour, opacity=opacity),
            alone.mark_rule(color=colour, opacity=opacity, strokeWidth=10),
        ]
    line = series.mark_line(
        color=colour,
        strokeWidth=expr("styles[datum.series].width"),
        strokeDash=expr("styles[datum.series].dash"),
        strokeJoin="round",
    )
    dots = series.transform_filter("datum.is_alone").mark_circle(color=colour, size=30, opacity=1)
    # Vega-Lite takes no expression as the title of an axis.
    x_title = text_mark(expr("x_title"), x=expr("width / 2"), y=expr("height + (x_title ? 30 : 0)"))
    return layers(*_rules(), *bands, line, dots, x_title, _nearest_value(series, colour))


def _rules() -> list[alt.Chart]:
    upright = once().transform_filter("x_rule != null").transform_calculate(x="x_rule")
    level = once().transform_filter("y_rule != null").transform_calculate(y="y_rule")
    return [
        upright.mark_rule(color=GREY, strokeDash=[2, 3]).encode(x="x:Q"),
        level.mark_rule(color=GREY).encode(y="y:Q"),
    ]


def _nearest_value(series: alt.Chart, colour: Any) -> alt.Chart:
    """A dot and a tooltip for the point nearest to the pointer."""
    hover = alt.selection_point(
        "hover", nearest=True, on="pointerover", clear="pointerout", empty=False
    )
    row = "(datum.datum || datum)"  # a cell of the Voronoi diagram wraps its row
    where = f"(x_title ? lower(x_title) + ': ' : '') + {row}.x"
    title = f"title: styles[{row}.series].label + ', ' + {where}"
    fan = f"{{{title}, Median: {shown(f'{row}.y')}, {interval(80, row)}, {interval(95, row)}}}"
    tooltip = f"styles[{row}.series].widest ? {fan} : {{{title}, Value: {shown(f'{row}.y')}}}"
    dots: alt.Chart = (
        series.transform_filter("!datum.is_bridge")
        .mark_circle(color=colour, size=50, tooltip=expr(tooltip))
        .encode(opacity=alt.when(hover).then(alt.value(1)).otherwise(alt.value(0)))
        .add_params(hover)
    )
    return dots


def pyramid() -> alt.LayerChart:
    """sex, age, median, the bounds, start (the jump-off's persons); number, x_domain."""
    sides = {
        name: f"datum.{name} * (datum.sex == 'male' ? -1 : 1)"
        for name in ("median", "start", "lower_95", "upper_95", "lower_80", "upper_80")
    }
    x_axis = alt.Axis(title=None, labelExpr="format(abs(datum.value), ',')", grid=True, tickCount=8)
    x = alt.X("x_median:Q", scale=alt.Scale(domain=expr("x_domain"), nice=False), axis=x_axis)
    y_axis = alt.Axis(title="Age", values=list(range(0, 111, 10)))
    y = alt.Y("age:Q", scale=alt.Scale(domain=[-0.5, 110.5], nice=False), axis=y_axis)
    rows = alt.Chart(ROWS).transform_calculate(**{f"x_{name}": at for name, at in sides.items()})
    half = rows.encode(x=x, y=y, detail="sex:N")
    steps: dict[str, Any] = {"orient": "horizontal", "interpolate": "step"}
    colour = expr(f"datum.sex == 'male' ? '{BLUE}' : '{VERMILION}'")
    bands = [
        half.mark_area(color=colour, opacity=opacity * 1.3, **steps).encode(
            x=f"x_lower_{level}:Q", x2=f"x_upper_{level}:Q"
        )
        for level, opacity in ((95, OUTER_OPACITY), (80, INNER_OPACITY))
    ]
    labels = [
        text_mark(text, x=expr(f"width * {at}"), y=24, color=ink, fontWeight="bold")
        for text, at, ink in (("Men", 0.2, BLUE), ("Women", 0.8, VERMILION))
    ]
    return layers(
        *bands,
        half.mark_line(color=INK, strokeWidth=1, **steps).encode(x="x_start:Q"),
        half.mark_line(color=colour, strokeWidth=1.8, **steps),
        once().mark_rule(color=GREY).encode(x=alt.datum(0)),
        *labels,
        _pyramid_tooltips(rows),
    )


def _pyramid_tooltips(rows: alt.Chart) -> alt.Chart:
    who = "(datum.sex == 'male' ? 'Men' : 'Women') + ' aged ' + datum.age"
    tooltip = (
        f"{{title: {who} + (datum.age == 110 ? ' or more' : ''), Median: {shown('datum.median')}, "
        f"{interval(80)}, {interval(95)}, 'At the jump-off': {shown('datum.start')}}}"
    )
    strips: alt.Chart = (
        rows.transform_calculate(
            edge="datum.sex == 'male' ? x_domain[0] : x_domain[1]",
            low="datum.age - 0.5",
            high="datum.age + 0.5",
        )
        .mark_rect(color="transparent", tooltip=expr(tooltip))
        .encode(x="edge:Q", x2=alt.datum(0), y="low:Q", y2="high:Q")
    )
    return strips


def histogram() -> alt.LayerChart:
    """start, end, share, is_central, median; number."""
    tooltip = (
        f"{{title: {shown('datum.start')} + ' to ' + {shown('datum.end')}, "
        "Trajectories: format(datum.share, '.2%')}"
    )
    x_axis = alt.Axis(title=None, tickCount=expr("ceil(width / 75)"))
    bars = (
        alt.Chart(ROWS)
        .mark_rect(
            color=expr(f"datum.is_central ? '{BLUE}' : '{SKY}'"),
            stroke="white",
            strokeWidth=0.5,
            tooltip=expr(tooltip),
        )
        .encode(
            alt.X("start:Q", scale=alt.Scale(zero=False, nice=False), axis=x_axis),
            alt.Y("share:Q", axis=alt.Axis(title=None, format=".0%", tickMinStep=0.01)),
            x2="end:Q",
            y2=alt.datum(0),
        )
    )
    median = alt.Chart(ROWS).mark_rule(color=INK, strokeWidth=1.5).encode(x="min(median):Q")
    return layers(bars, median)


def shares() -> alt.LayerChart:
    """series, year, low, high (the stacked percentages); styles."""
    tooltip = (
        "{title: styles[datum.series].label + ', ' + datum.year, "
        "Share: format(datum.high - datum.low, '.0f') + '%'}"
    )
    colour, x_scale = expr("styles[datum.series].colour"), alt.Scale(zero=False, nice=False)
    return layers(
        alt.Chart(ROWS)
        .transform_calculate(start="datum.year - 0.5", end="datum.year + 0.5")
        .mark_rect(fill=colour, stroke=colour, strokeWidth=0.6, tooltip=expr(tooltip))
        .encode(
            alt.X("start:Q", scale=x_scale, axis=whole_axis()),
            alt.Y("low:Q", scale=alt.Scale(nice=False), axis=alt.Axis(title=None, tickCount=5)),
            x2="end:Q",
            y2="high:Q",
        )
    )


def heatmap() -> alt.LayerChart:
    """year, age, residual; limit (at which the colours end)."""
    tooltip = (
        "{title: 'Age ' + datum.age + ', ' + datum.year, Residual: format(datum.residual, ',')}"
    )
    tight = alt.Scale(zero=False, nice=False)
    colours = alt.Scale(
        domain=expr("[-limit, 0, limit]"), range=[BLUE, "#f7f7f7", VERMILION], clamp=True
    )
    legend = alt.Legend(title=None, gradientLength=expr("height"), gradientThickness=10)
    return layers(
        alt.Chart(ROWS)
        # Neighbours overlap a little, or seams would show between them.
        .transform_calculate(
            start="datum.year - 0.5",
            end="datum.year + 0.6",
            low="datum.age - 0.5",
            high="datum.age + 0.9",
        )
        .mark_rect(tooltip=expr(tooltip))
        .encode(
            alt.X("start:Q", scale=tight, axis=whole_axis()),
            alt.Y("low:Q", scale=tight, axis=alt.Axis(title="Age", grid=False)),
            alt.Color("residual:Q", scale=colours.copy(), legend=legend),
            x2="end:Q",
            y2="high:Q",
        )
    )


def correlogram() -> alt.LayerChart:
    """lag, is_partial, statistic, bound."""
    tooltip = (
        "{title: (datum.is_partial ? 'Partial' : 'Plain') + ', lag ' + datum.lag, "
        "Correlation: format(datum.statistic, '.2f')}"
    )
    rows = alt.Chart(ROWS).transform_calculate(
        start="datum.lag - (datum.is_partial ? 0 : 0.3)",
        end="datum.start + 0.3",
        floor="-datum.bound",
    )
    band = rows.mark_rect(color=GREY, opacity=OUTER_OPACITY).encode(
        y="min(floor):Q", y2="max(bound):Q"
    )
    colour = expr(f"datum.is_partial ? '{VERMILION}' : '{BLUE}'")
    bars = rows.mark_rect(color=colour, tooltip=expr(tooltip)).encode(
        alt.X("start:Q", scale=alt.Scale(zero=False, nice=False), axis=whole_axis("Lag")),
        alt.Y("statistic:Q", scale=alt.Scale(domain=[-1, 1]), axis=alt.Axis(title=None)),
        x2="end:Q",
        y2=alt.datum(0),
    )
    return layers(band, bars)


def picture() -> alt.VConcatChart:
    """What an exported chart is set into, above the footer.

    The data `key` (label, colour, symbol, dash, opacity, x, y); heading, subheading, footer.
    """
    entries = alt.Chart(alt.NamedData("key"))
    symbols = entries.mark_rule(
        x=expr("datum.x"),
        x2=expr("datum.x + 22"),
        color=expr("datum.colour"),
        opacity=expr("datum.opacity"),
        strokeDash=expr("datum.dash"),
        strokeWidth=expr("datum.symbol == 'area' ? 11 : 2"),
    ).encode(y=alt.value(expr("datum.y")))
    labels = entries.mark_text(x=expr("datum.x + 28"), y=expr("datum.y"), align="left")
    parts = [
        _paragraph("heading", fontSize=17, fontWeight="bold", color=INK),
        _paragraph("subheading", fontSize=13),
        alt.layer(symbols, labels.encode(text="label:N"), width=PICTURE_WIDTH, height=1),
        _paragraph("footer", fontSize=11),
    ]
    return alt.vconcat(*parts, spacing=12, padding=18)


def _paragraph(param: str, **style: Any) -> alt.Chart:
    paragraph = text_mark(expr(param), x=0, y=0, align="left", **style)
    paragraph.width, paragraph.height = PICTURE_WIDTH, 1
    return paragraph


@cache
def specs() -> dict[str, dict[str, Any]]:
    """Vega-Lite by name. The tests check it against the schema, which is too slow to do here."""
    kinds = (
        lines,
        log_lines,
        pyramid,
        histogram,
        shares,
        heatmap,
        correlogram,
        region_map,
        picture,
    )
    with alt.utils.schemapi.debug_mode(False), alt.theme.enable("none"):
        return {kind.__name__: kind().to_dict(validate=False) for kind in kinds}
