"""From what a user or a file calls an area to its `geo` code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import words
from cohortcast.warehouse.reading.codes import seed
from cohortcast.warehouse.reading.labels import folded


@dataclass(frozen=True)
class Area:
    geo: str
    name: str
    two_letter_code: str | None

    def __str__(self) -> str:
        return f"{self.name} ({self.geo})"


def known_area(text: str) -> str | None:
    """The code that a code, alias or name (`DEU`, `de`, `DEUTNP`, `Germany`) stands for.

    Every other way to an area's code goes through this one.
    """
    aliases, name = seed("area_aliases"), folded(text)
    return aliases.get(name) or aliases.get(name.removesuffix("."))


def named_area(text: str) -> str | None:
    """Also knows the names that stay a user's own codes in a tidy table: `Berlin`, `Sverige`."""
    return known_area(text) or _spellings().get(folded(text)) or words.meaning("area", folded(text))


@cache
def _spellings() -> dict[str, str]:
    return {folded(name): geo for geo, name in seed("area_codes").items()} | seed("area_aliases")


def area_code(text: str) -> str:
    """Our code for a known area. A user's own code stays, in capitals if it has three letters."""
    return known_area(text) or (text.upper() if re.fullmatch("[A-Za-z]{3}", text) else text)


def find_area(text: str) -> Area:
    """A known area, whether or not it is loaded."""
    if geo := named_area(text):
        return _described(geo)
    guess = "".join(f" Did you mean {_described(geo)}?" for geo in _nearest(text, _spellings()))
    raise UserError(f"The area '{text}' is unknown.{guess} Give an ISO code or an English name.")


def _nearest(text: str, spellings: Mapping[str, str]) -> list[str]:
    """The code of the one spelling that is most like `text`, if any is."""
    return [spellings[name] for name in get_close_matches(folded(text), spellings, n=1)]


def _described(geo: str) -> Area:
    short = [name for name, code in seed("area_aliases").items() if code == geo and len(name) == 2]
    return Area(geo, seed("area_codes")[geo], short[-1].upper() if short else None)


def resolve_area(connection: DuckDBPyConnection, text: str) -> str:
    """A loaded area."""
    names = dict(connection.execute("select geo, name from areas order by geo").fetchall())
    matches = _closest(text.strip(), names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise UserError(f"The area '{text}' could be {' or '.join(matches)}. Give its code.")
    own = {folded(word): geo for geo, name in names.items() for word in (geo, name) if word}
    spellings = {word: geo for word, geo in _spellings().items() if geo in names} | own
    near = [] if named_area(text) else _nearest(text, spellings)  # Austria is no slip for Australia
    guess = "".join(f" Did you mean {geo}, {names[geo]}?" for geo in near)
    raise UserError(
        f"No data are loaded for the area '{text}'.{guess} Loaded areas: "
        f"{', '.join(names) or 'none'}. Choose one of them, or load the area's files with "
        "`cohortcast refresh PATH`."
    )


def _closest(text: str, names: Mapping[str, str | None]) -> list[str]:
    """A user's own code beats another area's name or alias."""
    spelling, known = folded(text), named_area(text)
    return (
        [geo for geo in names if geo == text]
        or [geo for geo in names if folded(geo) == spelling]
        or [geo for geo, name in names.items() if name and folded(name) == spelling]
        or [geo for geo in names if geo == known]
    )


def loaded_areas(connection: DuckDBPyConnection) -> list[str]:
    return [geo for (geo,) in connection.execute("select geo from areas order by geo").fetchall()]


def area_label(name: str, is_synthetic: bool) -> str:
    """An area's name as it is shown: a synthetic one always says so."""
    return f"{name} (synthetic)" if is_synthetic and "synthetic" not in name.lower() else name
