"""Sections become HTML. The charts travel as JSON, and page.js draws them."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import asdict, is_dataclass
from datetime import UTC, datetime
from importlib.resources import files
from typing import Any

import jinja2
import polars as pl
import polars.selectors as cs

from cohortcast import __version__
from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Figure, KeyEntry, Panel, Section
from cohortcast.warehouse.report.charts.kit import Kit
from cohortcast.warehouse.report.charts.theme import CONFIG, PICTURE_WIDTH
from cohortcast.warehouse.report.run import BOUNDS, Run

SIGNIFICANT_DIGITS = 6
MOST_AREAS_NAMED = 6
# The columns that only serve the drawing, and are left out where a chart's data are saved.
DRAWING_ONLY = {"segment", "is_alone", "is_bridge", "is_central", "frame", "series", "outline"}
LETTER_WIDTH = 6.3  # pixels, on average, in the key of a picture


def render(
    runs: Sequence[Run], sections: Sequence[Section], kit: Kit | None, title: str = ""
) -> str:
    """A page without a `kit` has no charts."""
    panels = (panel for section in sections for row in section.rows for panel in row)
    figures = [_figure(panel, panel.block) for panel in panels if isinstance(panel.block, Figure)]
    charts = {"config": CONFIG, "specs": kit.specs if kit else {}, "figures": figures}
    names = list(dict.fromkeys(run.area for run in runs))
    areas = units.listed(names) if len(names) <= MOST_AREAS_NAMED else f"{len(names)} areas"
    period = units.span(min(run.jump_off for run in runs), max(run.last_year for run in runs))
    return _template().render(
        title=title or f"{areas}, {period}",
        runs=runs,
        sections=sections,
        charts=_script_safe_json(charts),
        vega=kit.vega if kit else "",
        style=_asset("page.css"),
        script=_asset("sort.js") + _asset("page.js") * bool(kit),
        version=__version__,
        today=datetime.now(UTC).date(),
    )


def _figure(panel: Panel, figure: Figure) -> dict[str, Any]:
    rounded = cs.float().fill_nan(None).round_sig_figs(SIGNIFICANT_DIGITS)
    rows = figure.rows.with_columns(rounded, cs.boolean().cast(pl.Int8))
    footer = [figure.note, *panel.credit.splitlines()]
    return {
        "chart": figure.chart,
        "height": figure.height,
        "params": figure.params,
        "columns": rows.to_dict(as_series=False),
        "headers": _headers(figure),
        "control": figure.control,
        "key": _placed(figure.key),
        "heading": textwrap.wrap(f"{figure.title}: {panel.subject}", 76),
        "subheading": textwrap.wrap(_sentence_case(figure.subtitle), 110),
        "footer": [line for text in footer for line in textwrap.wrap(text, 135)],
    }


def _headers(figure: Figure) -> dict[str, str]:
    """What a file of the chart's data calls each column of the rows."""
    words = {
        "x": figure.params.get("x_title") or "Year",
        "y": "Value or median",
        "start": "At the jump-off" if figure.chart == "pyramid" else "From",
        "end": "To",
        "low": "Stacked from",
        "high": "Stacked to",
        "is_partial": "Partial",
        **{name: "{0} bound, {2}%".format(*name.capitalize().partition("_")) for name in BOUNDS},
    }
    kept = (column for column in figure.rows if column.null_count() < len(column))
    names = (column.name for column in kept if column.name not in DRAWING_ONLY)
    return {name: words.get(name, name.capitalize()) for name in names}


def _placed(key: Sequence[KeyEntry]) -> list[dict[str, Any]]:
    """Set in lines across an exported picture."""
    placed, x, y = [], 0.0, 0
    for entry in key:
        width = 28 + LETTER_WIDTH * len(entry.label)
        if x and x + width > PICTURE_WIDTH:
            x, y = 0, y + 18
        placed.append(asdict(entry) | {"x": round(x), "y": y})
        x += width + 18
    return placed


def _script_safe_json(value: object) -> str:
    """Without a "<" nothing can close the script element, or open a comment in it."""

    def plain(item: Any) -> dict[str, Any]:
        assert is_dataclass(item) and not isinstance(item, type)
        return asdict(item)

    text = json.dumps(value, default=plain, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")


def _sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["sentence_case"] = _sentence_case
    environment.filters["kind"] = lambda block: type(block).__name__.lower()
    return environment.from_string(_asset("page.html"))


def _asset(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
