"""The pieces that specs are built from."""

from typing import Any, cast

import altair as alt

ROWS = alt.NamedData("rows")


def expr(code: str) -> Any:
    """A Vega expression. Altair's types admit one in fewer places than Vega-Lite does."""
    return alt.ExprRef(expr=code)


def shown(value: str) -> str:
    """The expression for `value` as text, in the figure's parameter `number`, a Unit."""
    return f"format({value}, ',.' + number.decimals + 'f') + number.suffix"


def whole_axis(title: str | None = None) -> alt.Axis:
    """For years, ages and lags."""
    # tickMinStep still lets halves through on a short axis.
    labels = "datum.value % 1 ? '' : datum.value"
    return alt.Axis(
        title=title, labelExpr=labels, tickMinStep=1, tickCount=expr("ceil(width / 75)")
    )


def once() -> alt.Chart:
    """The start of a layer with a single mark."""
    return alt.Chart(alt.InlineData(values=[{}]))


def layers(*charts: alt.Chart) -> alt.LayerChart:
    return cast(alt.LayerChart, alt.layer(*charts))


def interval(level: int, datum: str = "datum") -> str:
    lower, upper = shown(f"{datum}.lower_{level}"), shown(f"{datum}.upper_{level}")
    return f"'{level}% interval': {lower} + ' to ' + {upper}"


def text_mark(text: Any, **style: Any) -> alt.Chart:
    label: alt.Chart = once().mark_text(**style).encode(text=alt.value(text))
    return label
