"""GENESIS tables as they appear on screen, saved as CSV or as a workbook."""

import re
from collections.abc import Iterator
from datetime import datetime

import polars as pl

from cohortcast.warehouse.publishers.destatis import vocabulary
from cohortcast.warehouse.publishers.destatis.cube import Cube
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.layout import SECTIONS, unfold
from cohortcast.warehouse.reading.partitions import PARTITIONS, member
from cohortcast.warehouse.reading.table import Table

# Without a number, only the prefix tells it from the title of anyone's table.
TABLE_NUMBER = re.compile(r"(?i)^(?:genesis-|(?=\w+: ?\d{5}-))(?:tabelle|table): ?(?:(\d{5})-)?")
FOOTER = r"^(?:_{4,}|\S{1,12} (?:Statistisches Bundesamt|Federal Statistical Office))"


def read(table: Table) -> Cube | None:
    opening = [row.text for row in table.head[:12]]
    numbers = [found for text in opening if (found := TABLE_NUMBER.match(text))]
    named = list(filter(None, map(_named, opening)))
    if not (numbers or named) or not any(len(row.cells) > 1 for row in table.head):
        return None
    text = pl.col("cells").list.join(" ").str.replace_all(r"\s+", " ").str.strip_chars()
    lines = pl.concat(batch.select("line", text=text) for batch in table.records())
    end = lines.filter(pl.col("text").str.contains(FOOTER))["line"].first()
    if not isinstance(end, int):
        raise table.damaged(lines["line"][-1], "the table ends here, without the footer of GENESIS")
    footer = " ".join(lines.filter(pl.col("line") >= end)["text"])
    layout = unfold(table, end)
    if layout is None:
        raise UnusableError("it is a GENESIS table, but has no column headers or no values")
    layout.raise_fault()
    titles = layout.titles
    sections = (each.column for each in layout.variables if each.place == SECTIONS)
    return Cube(
        layout.cells.with_columns(
            *(pl.col(column).str.replace(r"^[^:]+: ", "") for column in sections),
            *(
                pl.lit(label).alias(f"label_title_{index}")
                for index, label in enumerate(_title_labels(titles))
            ),
        ),
        statistic=(numbers and numbers[0][1]) or next(iter(named), None),
        title=" ".join(titles),
        decimal_mark="." if re.search(r"Federal Statistical|\bcreated", footer) else ",",
        vintage=_vintage(footer),
        footnotes=footer,
    )


def _named(line: str) -> str | None:
    return labels.match(vocabulary.STATISTICS, line)


def _title_labels(titles: list[str]) -> Iterator[str]:
    """Title lines that hold for every cell: `Deutschland`, `Gestorbene (Anzahl)`, `Jahr: 2020`."""
    for title in titles:
        name, _, rest = title.partition(": ")
        label = rest if rest and facts.name_role(name) else title
        is_known = any(meaning(label) for meaning in vocabulary.DIMENSIONS.values())
        if is_known or label == rest or any(member(each, label) for each in PARTITIONS):
            yield label


def _vintage(footer: str) -> datetime | None:
    found = re.search(
        r"(?i)(?:stand|created|as at|as of): ?([\d./-]{10})\W+(\d\d:\d\d:\d\d)", footer
    )
    forms = ("%d.%m.%Y %H:%M:%S", "%Y-%m-%d %H:%M:%S")
    return labels.timestamp(f"{found[1]} {found[2]}", *forms) if found else None
