"""What all Eurostat layouts are reduced to."""

import re
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from cohortcast.warehouse.reading import labels

DIMENSION_LABELS = {
    "time": r"time|time period|zeit",
    "freq": r"time frequency|zeitliche frequenz",
    "unit": r"unit of measure|ma\S+einheit",
    "age": r"age class|altersklasse",
    "projection": r"type of projection|art der (?:projektion|vorausberechnung)",
    "sex": r"geschlecht",
    "geo": r"geopoliti.*",
    "agedef": r"age definition|altersdefinition",
    "citizen": r"country of citizenship|land der staatsangeh.*",
}


@dataclass(frozen=True)
class Extract:
    cells: pl.DataFrame
    """`line`, `text`, `flag`, and a column `by_<dimension>` each, holding codes or labels."""
    dataset: str | None = None
    vintage: datetime | None = None


def column(heading: str) -> str:
    """The column for `geo`, `GEO (Labels)`, `Sex [SEX]` or `age: Age class`."""
    in_brackets = re.search(r"\[(\w+)\]", heading)
    name = in_brackets[1] if in_brackets else re.sub(r"\s*[(:].*", "", heading)
    name = labels.folded(name.replace("_", " "))
    return "by_" + (labels.match(DIMENSION_LABELS, name) or re.sub(r"\W", "_", name))


def dataset_code(text: str) -> str | None:
    """The code in `ESTAT:DEMO_PJAN(1.0)` or `Population [demo_pjan__custom_1]`."""
    found = re.search(
        r"(?i)(?:estat:|\[(?!estat]))([a-z][a-z0-9]+(?:_[a-z0-9]+)*)[^ ]*(?:\]|\(|$)", text
    )
    return found[1].lower() if found else None


def update_time(text: str) -> datetime | None:
    days = ("%d/%m/%y", "%d/%m/%Y", "%d.%m.%y", "%d.%m.%Y", "%Y-%m-%d")
    forms = (day + time for day in days for time in (" %H:%M:%S", " %H:%M", ""))
    return labels.timestamp(text, *forms)
