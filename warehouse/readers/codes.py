"""The code lists, which readers and staging share as dbt seeds."""

import csv
import re
from functools import cache
from importlib.resources import files

from cohortcast.warehouse.readers.labels import folded


@cache
def seed(name: str) -> dict[str, str]:
    """A seed's second column by its first."""
    text = (files("cohortcast") / "dbt_project/seeds/codes" / f"{name}.csv").read_text("utf-8")
    return {row[0]: row[1] for row in list(csv.reader(text.splitlines()))[1:]}


def known_area(text: str) -> str | None:
    aliases, name = seed("area_aliases"), folded(text)
    return aliases.get(name) or aliases.get(name.removesuffix("."))


def area(text: str) -> str:
    """Our code for a known area. A user's own code stays, in capitals if it has three letters."""
    return known_area(text) or (text.upper() if re.fullmatch("[A-Za-z]{3}", text) else text)
