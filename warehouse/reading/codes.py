"""The code lists, which readers and staging share as dbt seeds."""

import csv
from functools import cache
from importlib.resources import files


@cache
def seed(name: str) -> dict[str, str]:
    """A seed's second column by its first."""
    text = (files("cohortcast") / "dbt_project/seeds/codes" / f"{name}.csv").read_text("utf-8")
    return {row[0]: row[1] for row in list(csv.reader(text.splitlines()))[1:]}
