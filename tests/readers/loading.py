"""Loads files into the schema `raw` of an in-memory database, without dbt.

As a script it prints what some files load as: python tests/readers/loading.py FILE...
"""

import sys
from pathlib import Path

import duckdb

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import format
from cohortcast.warehouse.reading.hints import checked
from cohortcast.warehouse.reading.loading import LoadReport, load_paths

RAW_SCHEMA = (format.SCHEMA_FOLDER / "raw.sql").read_text()
SOURCE_ORDER = "create table source_order (source varchar, rank double, geo text, measure text)"


def write(path: Path, content: str | bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


class RawWarehouse:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.connection = duckdb.connect(config={"threads": 1})
        self.clear()

    def clear(self) -> None:
        self.connection.execute(f"drop schema if exists raw cascade; {RAW_SCHEMA}")
        self.connection.execute(f"drop table if exists source_order; {SOURCE_ORDER}")

    def load(self, name: str, content: str | bytes, geo=None, **options) -> LoadReport:
        return self.load_paths(write(self.folder / name, content), geo=geo, **options)

    def load_paths(self, *paths: Path, **options) -> LoadReport:
        return load_paths(self.connection, paths, checked(**options))

    def rows(self, sql: str) -> list[tuple]:
        return self.connection.execute(sql).fetchall()

    def values(self, table: str, key: str) -> dict[tuple, float]:
        """The values of a raw table by some of its columns, which must tell the rows apart."""
        rows = self.rows(f"select {key}, value from raw.{table}")
        by_key = {row[:-1]: row[-1] for row in rows}
        assert len(by_key) == len(rows)
        return by_key

    def everything(self) -> list[tuple]:
        sources = self.rows("select distinct source from raw.files order by all")
        query = "select * exclude (file_id) from raw.{} order by all"
        return [row for (source,) in sources for row in self.rows(query.format(source))]


if __name__ == "__main__":
    warehouse = RawWarehouse(Path())
    try:
        report = warehouse.load_paths(*map(Path, sys.argv[1:]))
    except UserError as error:
        sys.exit(str(error))
    print(*report.warnings, *report.skipped, sep="\n", file=sys.stderr)
    print(*warehouse.everything(), sep="\n")
