"""Keeping what an analyst added to a table that a migration makes anew.

DuckDB cannot change a constraint. So a script copies the table `x` to the temporary table
`former_x`, drops it and creates it again. The rest is done here.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.file.sql import identifier, literal

_COLUMNS = """
    select table_name, column_name, data_type, column_default, comment
    from duckdb_columns() semi join duckdb_tables() using (table_oid)
    where database_name = current_database() and schema_name = 'main'
    order by column_index
"""
_INDEXES = """
    select table_name, sql from duckdb_indexes()
    where database_name = current_database() and schema_name = 'main'
"""
_REMADE = """
    select table_name[8:] from duckdb_tables()
    where temporary and starts_with(table_name, 'former_')
"""


@contextmanager
def refilling(connection: DuckDBPyConnection) -> Iterator[None]:
    """Around a script: gives each table that it makes anew its rows, added columns and indexes."""
    columns, indexes = (connection.execute(sql).fetchall() for sql in (_COLUMNS, _INDEXES))
    yield
    for (name,) in connection.execute(_REMADE).fetchall():
        table, former = identifier("main", name), identifier("temp", f"former_{name}")
        known = connection.sql(f"from {table}").columns
        for owner, column, kind, default, comment in columns:
            if owner == name and column not in known:
                _add_column(connection, table, identifier(column), kind, default, comment)
        connection.execute(f"insert into {table} by name from {former}; drop table {former}")
        for owner, definition in indexes:
            if owner == name:
                connection.execute(definition)


def _add_column(
    connection: DuckDBPyConnection,
    table: str,
    column: str,
    kind: str,
    default: str | None,
    comment: str | None,
) -> None:
    connection.execute(f"alter table {table} add column {column} {kind}")
    if default is not None:
        connection.execute(f"alter table {table} alter column {column} set default {default}")
    if comment is not None:
        connection.execute(f"comment on column {table}.{column} is {literal(comment)}")
