"""An export as a folder with one CSV file per table, each as `query` would write it."""

import csv
from collections.abc import Iterable
from pathlib import Path

import duckdb

from cohortcast.warehouse.outputs.export.folder import file_of, holds_only
from cohortcast.warehouse.outputs.export.tables import DICTIONARY, SIGNATURE, Table
from cohortcast.warehouse.outputs.results import write_csv


def write(path: Path, tables: Iterable[Table]) -> list[str]:
    path.mkdir()
    with duckdb.connect() as connection:
        for relation, rows in tables:
            connection.register("exported", rows)
            with file_of(path, relation.name, "csv").open(
                "w", encoding="utf-8", newline=""
            ) as file:
                write_csv(connection, connection.sql("from exported"), file)
    return []


def is_export(path: Path) -> bool:
    if not path.is_dir():
        return False
    if holds_only(path, [], "csv"):
        return True
    try:
        with file_of(path, DICTIONARY, "csv").open(encoding="utf-8", newline="") as file:
            _, *rows = csv.reader(file)
        return SIGNATURE in rows[0][1] and holds_only(path, (row[0] for row in rows), "csv")
    except (OSError, ValueError, IndexError, csv.Error):
        return False
