"""An export as a DuckDB file that clients from 1.1 on can open."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from cohortcast.warehouse.file.connections import connect
from cohortcast.warehouse.file.sql import identifier, literal
from cohortcast.warehouse.outputs.export.tables import DICTIONARY, SIGNATURE, Table


def write(path: Path, tables: Iterable[Table]) -> list[str]:
    with connect(path) as connection:
        connection.begin()
        for relation, rows in tables:
            connection.register("incoming rows", rows)
            name = identifier(relation.name)
            connection.execute(f'create table {name} as from "incoming rows"')
            connection.execute(f"comment on table {name} is {literal(relation.description)}")
            for column in relation.columns:
                target = identifier(relation.name, column.name)
                connection.execute(f"comment on column {target} is {literal(column.description)}")
        connection.commit()
        connection.execute("checkpoint")
    return []


def is_export(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if file.read(12)[8:] != b"DUCK":
            return False
    try:
        return _holds_only_exported_tables(path)
    except duckdb.Error:
        pass
    # A BI tool that connected with write access locks the file, but not a copy of it.
    with TemporaryDirectory(prefix="cohortcast-") as scratch:
        try:
            return _holds_only_exported_tables(shutil.copyfile(path, Path(scratch) / "copy.duckdb"))
        except duckdb.Error:
            return False


def _holds_only_exported_tables(path: Path) -> bool:
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        connection.execute(f"attach {literal(path)} as earlier (read_only)")
        found = connection.execute(
            "select table_schema, table_name, coalesce(table_comment, '') "
            "from information_schema.tables where table_catalog = 'earlier'"
        ).fetchall()
        if not any(name == DICTIONARY and SIGNATURE in comment for _, name, comment in found):
            return False
        listed = connection.execute(f"select 'main', table_name from earlier.main.{DICTIONARY}")
        return {row[:2] for row in found} <= set(listed.fetchall())
