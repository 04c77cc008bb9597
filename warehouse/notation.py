"""How a request is written: with flags and KEY=VALUE on the command line, or as Python.

A message names its remedy through `option`, `setting` and `command`, and so reads right in both.
"""

import json
import re
import shlex
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, Literal

from cohortcast.warehouse.errors import UserError

Notation = Literal["command line", "python"]
Table = dict[str, Any]
# By indicator, one value for all years, or values by year.
Assumed = Mapping[str, float | Mapping[int, float]]

DEFAULT_DB = Path("cohortcast.duckdb")  # the warehouse of a request that names none
UNSET = "unset"  # TOML has no null with which to drop an inherited key
_FLAGS = {"settings": "set"}  # the keywords whose flag has another name
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,']\d{3})+")
_ASSUMPTION = re.compile(r"(\w+)=([-+]?[\d_]*\.?\d+(?:e[-+]?\d+)?)(?:@(\d{4}))?")

_notation: ContextVar[Notation | None] = ContextVar("notation", default=None)


@contextmanager
def speaking(notation: Notation) -> Iterator[None]:
    """The outermost caller decides, as the command line itself calls the Python API."""
    token = _notation.set(_notation.get() or notation)
    try:
        yield
    finally:
        _notation.reset(token)


def option(keyword: str, value: object = None) -> str:
    """`--jump-off 2020`, or `jump_off=2020`."""
    if _notation.get() == "python":
        return f"`{keyword}`" if value is None else f"{keyword}={value!r}"
    flag = "--" + _FLAGS.get(keyword, keyword).replace("_", "-")
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"


def setting(key: str, value: object) -> str:
    """`--set mortality.window=30`, or `settings={'mortality.window': 30}`."""
    if _notation.get() == "python":
        return option("settings", {key: value})
    return option("settings", f"{key}={value if isinstance(value, str) else json.dumps(value)}")


def command(name: str) -> str:
    """`cohortcast refresh`, or `Warehouse.refresh`."""
    if _notation.get() == "python":
        return f"`Warehouse.{name.replace(' ', '_')}`"
    return f"`cohortcast {name}`"


def parse_settings(texts: Sequence[str]) -> list[Table]:
    """Each KEY=VALUE as the nested table that a spec file would have."""
    return list(map(_parse_setting, texts))


def nested_settings(settings: Mapping[str, object]) -> list[Table]:
    """Likewise for dotted keys. None drops what is inherited."""
    tables = []
    for key, value in settings.items():
        try:
            table = innermost = tomllib.loads(f"{key} = 0")
        except tomllib.TOMLDecodeError:
            raise UserError(f"{key!r} is no key of a spec, as 'mortality.window' is.") from None
        while isinstance(inner := innermost[name := next(iter(innermost))], dict):
            innermost = inner
        innermost[name] = UNSET if value is None else value
        tables.append(table)
    return tables


def _parse_setting(text: str) -> Table:
    key, equals, value = (part.strip() for part in text.partition("="))
    for literal in (value, f"'''{value}'''") if equals else ():
        try:
            return tomllib.loads(f"{key} = {literal}")
        except tomllib.TOMLDecodeError:
            continue
    raise UserError(f"--set takes KEY=VALUE, as in --set mortality.window=30, not {text!r}.")


def parse_fraction(text: str) -> float:
    """From 0.03, 3% or 0,03."""
    try:
        return float(Decimal(text.replace(",", ".").replace("%", "e-2").replace(" ", "")))
    except InvalidOperation:
        raise ValueError(text) from None


def parse_count(given: str | int) -> int:
    """10.000 would be read as ten."""
    text = str(given).strip()
    if _THOUSANDS.fullmatch(text) or re.fullmatch(r"\d+[kK]", text):
        raise _in_digits(text)
    if not (whole := re.fullmatch(r"([-+]?\d+(?:_\d+)*)(?:\.0+)?", text)):
        raise ValueError(f"{text!r} is no whole number")
    return int(whole[1])


def parse_scale(text: str) -> float:
    """1.025 may be meant, and 1.000 hardly."""
    if _THOUSANDS.fullmatch(text) and text.endswith("000"):
        raise _in_digits(text)
    return float(text)


def _in_digits(text: str) -> UserError:
    meant = re.sub(r"\D", "", text.lower().replace("k", "000"))
    return UserError(f"Write {text} in digits alone, without thousands marks: {meant}.")


def fraction_or_file(text: str) -> float | str:
    try:
        return parse_fraction(text)
    except ValueError:
        return text


def parse_assumed(texts: Sequence[str], *, is_typed: bool = True) -> Assumed:
    """From INDICATOR=VALUE and INDICATOR=VALUE@YEAR, as typed by a user or as stored."""
    fixed: dict[str, float] = {}
    by_year: dict[str, dict[int, float]] = {}
    for text in texts:
        if is_typed and (meant := _likely_meant(text.replace(" ", ""))):
            raise UserError(
                f"--assume {text} is not read as you may mean it: numbers take a decimal point and "
                f"no thousands marks, and migrants are whole persons. Did you mean {meant}?"
            )
        if not (match := _ASSUMPTION.fullmatch(text.replace(" ", ""))):
            raise UserError(
                "--assume takes INDICATOR=VALUE or INDICATOR=VALUE@YEAR, as in tfr=1.6@2040, not "
                f"{text!r}. Write numbers with a decimal point and no thousands marks."
            )
        indicator, value, year = match[1], float(match[2].replace("_", "")), match[3]
        years = by_year.setdefault(indicator, {})
        if indicator in fixed or (int(year) in years if year else years):
            raise UserError(
                f"The assumptions on {indicator} contradict each other. Give one bare value, or "
                "values for different years."
            )
        if year:
            years[int(year)] = value
        else:
            fixed[indicator] = value
    return {indicator: years or fixed[indicator] for indicator, years in by_year.items()}


def _likely_meant(text: str) -> str | None:
    """`text` as it must be written, if its number is in another notation or unit."""
    if not (match := re.fullmatch(r"(\w+=)([-+]?)([\d.,']+)(k|m|mio)?(@\d{4})?", text, re.I)):
        return None
    name, sign, digits, unit, year = match.groups("")
    is_decimal = re.fullmatch(r"\d*[.,]?\d+", digits)
    if name != "net_migrants=":
        number = digits.replace(",", ".") if is_decimal and not unit else digits
    elif not unit and _THOUSANDS.fullmatch(digits):
        number = re.sub(r"\D", "", digits)
    elif is_decimal and (unit or (float(digits.replace(",", ".")) < 10 and not digits.isdigit())):
        persons = float(digits.replace(",", ".")) * (1e3 if unit.lower() == "k" else 1e6)
        number = f"{persons:.0f}" if unit or persons % 1e6 else digits  # 0.0 and 1.0 are persons
    else:
        return None
    return f"{name}{sign}{number}{year}" if number != digits else None


def assumed_text(assumed: Assumed) -> str:
    """What `parse_assumed` reads back exactly, once it is split at the spaces."""

    def number(value: float) -> str:
        return repr(float(value)).removesuffix(".0")

    return " ".join(
        " ".join(f"{indicator}={number(value)}@{year}" for year, value in given.items())
        if isinstance(given, Mapping)
        else f"{indicator}={number(given)}"
        for indicator, given in assumed.items()
    )
