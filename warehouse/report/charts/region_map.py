"""The chart that colours regions by their change."""

import altair as alt

from cohortcast.warehouse.report.charts.parts import ROWS, expr, layers, shown
from cohortcast.warehouse.report.charts.theme import BLUE, GREY, VERMILION


def region_map() -> alt.LayerChart:
    """region, change, outline (a MultiPolygon's flat coordinates); number, limit."""
    colours = alt.Scale(domain=expr("[-limit, 0, limit]"), range=[VERMILION, "#f7f7f7", BLUE])
    tooltip = f"{{title: datum.region, Change: {shown('datum.change')}}}"
    feature = "{type: 'Feature', geometry: {type: 'MultiPolygon', coordinates: datum.outline}}"
    return layers(
        alt.Chart(ROWS)
        .transform_calculate(shape=feature)
        .mark_geoshape(stroke=GREY, strokeWidth=0.3, tooltip=expr(tooltip))
        .encode(alt.Shape("shape:G"), alt.Color("change:Q", scale=colours, title=None))
        .project(type="identity", reflectY=True)
    )
