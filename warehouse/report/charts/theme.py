"""Colours and type."""

from typing import Any

# Okabe and Ito's colours, which stay apart with every common colour blindness.
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
PURPLE, ORANGE, SKY = "#cc79a7", "#e69f00", "#56b4e9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
SEXES = {"female": ("women", VERMILION), "male": ("men", BLUE)}
DASHES: tuple[tuple[int, ...], ...] = ((), (7, 3), (2, 2), (8, 3, 2, 3), (12, 4))
INK, GREY, GRID = "#1c2733", "#5a6673", "#e3e7eb"

# Of the band between the 95% bounds, and of the 80% band that lies on top of it.
OUTER_OPACITY, INNER_OPACITY = 0.15, 0.22

PICTURE_WIDTH = 720

CONFIG: dict[str, Any] = {
    "font": "Helvetica Neue, Arial, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": {
        "labelColor": GREY,
        "labelFontSize": 12,
        "titleColor": GREY,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "gridColor": GRID,
        "domainColor": GREY,
        "tickColor": GREY,
    },
    "axisX": {"grid": False, "labelFlush": False, "labelOverlap": True, "labelSeparation": 6},
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6, "minExtent": 34},
    "legend": {"labelColor": GREY, "labelFontSize": 12},
    "text": {"color": GREY, "fontSize": 12},
    "aria": False,
}
