"""How numbers read, on an axis and in a sentence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

MINUS, DASH = "\N{MINUS SIGN}", "\N{EN DASH}"


@dataclass(frozen=True)
class Unit:
    """A stored value times `factor` is shown with `decimals`, followed by `suffix`."""

    name: str
    factor: float = 1
    decimals: int = 1
    suffix: str = ""

    def number(self, value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return DASH
        return f"{value * self.factor:z,.{self.decimals}f}".replace("-", MINUS)

    def text(self, value: float | None) -> str:
        number = self.number(value)
        return number if number == DASH else number + self.suffix

    def interval(self, row: Mapping[str, float], level: int) -> str:
        return f"{self.number(row[f'lower_{level}'])} to {self.text(row[f'upper_{level}'])}"


YEARS = Unit("years")
CHILDREN = Unit("children per woman", decimals=2)
PER_100 = Unit("per 100", 100)
PERCENT = Unit("%", 100, suffix="%")
WHOLE_PERCENT = Unit("%", 100, 0, "%")


def persons(size: float) -> Unit:
    """The unit in which a count of about `size` has three significant digits or more."""
    size = abs(size)
    if size >= 2e6:
        return Unit("millions", 1e-6, 1 if size >= 1e7 else 2, " million")
    if size >= 1e4:
        return Unit("thousands", 1e-3, 0 if size >= 1e5 else 1, " thousand")
    return Unit("persons", decimals=0)


def share(fraction: float) -> str:
    """A share of the trajectories, which is never rounded to none or all of them."""
    if fraction in (0, 1):
        return "all" if fraction else "none"
    if not 0.01 <= fraction <= 0.99:
        return "under 1%" if fraction < 0.01 else "over 99%"
    return f"{fraction:.0%}"


def significant(value: float | None) -> str:
    if value is None:
        return ""
    return (f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:z.4g}").replace("-", MINUS)


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}{DASH}{last}"


def listed(words: Sequence[object]) -> str:
    *others, last = map(str, words)
    return f"{', '.join(others)} and {last}" if others else last
