"""Giving back the space of deleted rows, by copying what is left into a new file.

DuckDB's COPY FROM DATABASE copies the definitions. Its copy of the rows fails on foreign keys,
so the rows are copied here.
"""

from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import disk, drafting
from cohortcast.warehouse.file.connections import require_file
from cohortcast.warehouse.file.sql import identifier, literal

_OLD = "warehouse before compacting"

_TABLES = """
    select schema_name, table_name, list(column_name order by column_index)
    from duckdb_columns() semi join duckdb_tables() using (table_oid)
    where database_name = ? and not is_generated
    group by all
"""
_FOREIGN_KEYS = """
    select schema_name, table_name, referenced_table,
        constraint_column_names, referenced_column_names
    from duckdb_constraints()
    where database_name = ? and constraint_type = 'FOREIGN KEY'
"""


@dataclass(frozen=True)
class _ForeignKey:
    schema: str
    table: str
    parent: str
    columns: list[str]
    parent_columns: list[str]


def compact(db: Path) -> tuple[int, int]:
    """Rewrite the warehouse with all that is in it. Returns its size before and after."""
    require_file(db)
    with drafting(db, copy=False) as draft, draft.connect() as connection:
        size = db.stat().st_size
        connection.execute(f"attach {literal(db.resolve())} as {identifier(_OLD)} (read_only)")
        [(used,)] = connection.execute(
            "select used_blocks * block_size from pragma_database_size() where database_name = ?",
            [_OLD],
        ).fetchall()
        disk.require_free_space(db, used)
        try:
            connection.execute(
                f"copy from database {identifier(_OLD)} to {identifier(draft.path.stem)} (schema)"
            )
            _copy_rows(connection)
        except (duckdb.ProgrammingError, duckdb.IntegrityError) as error:
            raise UserError(
                f"{db} was left as it was, because DuckDB could not copy something in it. "
                f"Change or drop that, and try again. DuckDB says: {error}"
            ) from None
    return size, db.stat().st_size


def _copy_rows(connection: DuckDBPyConnection) -> None:
    tables = {
        (schema, name): columns
        for schema, name, columns in connection.execute(_TABLES, [_OLD]).fetchall()
    }
    keys = [_ForeignKey(*row) for row in connection.execute(_FOREIGN_KEYS, [_OLD]).fetchall()]
    parents_first: TopologicalSorter[tuple[str, str]] = TopologicalSorter(dict.fromkeys(tables, ()))
    for key in keys:
        if key.parent != key.table:
            parents_first.add((key.schema, key.table), (key.schema, key.parent))
    for table in parents_first.static_order():
        columns = ", ".join(map(identifier, tables[table]))
        insert = (
            f"insert into {identifier(*table)} ({columns}) "
            f"select {columns} from {identifier(_OLD, *table)} as source"
        )
        if own := [
            key for key in keys if (key.schema, key.table) == table == (key.schema, key.parent)
        ]:
            _copy_hierarchy(connection, insert, table, own)
        else:
            connection.execute(insert)


def _copy_hierarchy(
    connection: DuckDBPyConnection, insert: str, table: tuple[str, str], keys: list[_ForeignKey]
) -> None:
    """Copy a table that refers to itself, each row after those that it refers to."""
    source = identifier(_OLD, *table)
    is_ready = " and ".join(map(_is_satisfied, keys))
    waiting = f"select list(rowid) from {source} as source where rowid in (select unnest(?))"
    [(rest,)] = connection.execute(f"select list(rowid) from {source}").fetchall()
    while rest:
        [(ready,)] = connection.execute(f"{waiting} and {is_ready}", [rest]).fetchall()
        batch = ready or rest  # If no row is ready, DuckDB will say why.
        connection.execute(f"{insert} where rowid in (select unnest(?))", [batch])
        rest = list(set(rest) - set(batch))


def _is_satisfied(key: _ForeignKey) -> str:
    own = [f"source.{identifier(column)}" for column in key.columns]
    matches = [
        f"parent.{identifier(theirs)} = {ours}"
        for ours, theirs in zip(own, key.parent_columns, strict=True)
    ]
    return (
        f"({' is null or '.join(own)} is null or exists "
        f"(from {identifier(key.schema, key.parent)} as parent where {' and '.join(matches)}))"
    )
