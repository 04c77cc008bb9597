"""Tables of the user's own whose columns have fixed names."""

from collections.abc import Sequence

import polars as pl

from cohortcast.warehouse.publishers.tidy.variables import SYNONYMS
from cohortcast.warehouse.reading.base import listed
from cohortcast.warehouse.reading.table import Row, Table


def canonical(names: list[str]) -> list[str]:
    synonyms = {other: name for other, name in SYNONYMS.items() if name not in names}
    return [synonyms.get(name, name) for name in names]


def check_once(table: Table, header: Row, wanted: Sequence[str]) -> None:
    if twice := [name for name in wanted if canonical(header.names).count(name) > 1]:
        raise table.damaged(header.line, f"the column {twice[0]} appears twice", "Keep one.")


def named_cells(table: Table, header: Row, wanted: Sequence[str]) -> pl.DataFrame:
    """The wanted columns, empty where the table has none."""
    check_once(table, header, wanted)
    names = canonical(header.names)
    if others := [name for name in names if name and name not in wanted]:
        table.note(f"these columns are not read: {listed(others)}")
    columns = {name: names.index(name) for name in wanted if name in names}
    absent = (pl.lit("").alias(name) for name in wanted if name not in columns)
    return table.frame(header, columns).with_columns(absent)
