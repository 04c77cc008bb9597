"""Keeping an analyst's views at work when what they read has been built anew.

A view remembers the columns that it had when it was made, and DuckDB 1.1 refuses it once they are
others. That happens to every `select *` from a view that gains a column.
"""

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.file.sql import identifier, literal
from cohortcast.warehouse.notation import command

_OWN_VIEWS = """
    select schema_name, view_name, sql, comment
    from duckdb_views() as views
    anti join meta.relations as built
        on (built.role, built.schema_name, relation_name) = ('output', views.schema_name, view_name)
    where database_name = current_database() and not internal
    order by all
"""
_COLUMN_COMMENTS = """
    select column_name, comment from duckdb_columns()
    where database_name = current_database() and schema_name = ? and table_name = ?
        and comment is not null
"""


def renew(connection: DuckDBPyConnection) -> list[str]:
    """Make each of the analyst's views again as it is. Gives a warning for each that fails."""
    warnings = []
    for schema, name, definition, comment in connection.execute(_OWN_VIEWS).fetchall():
        try:
            _make_again(connection, schema, name, definition, comment)
        except duckdb.Error as error:
            if isinstance(error, duckdb.InterruptException | duckdb.FatalException):
                raise
            cause = str(error).partition("\n")[0]
            warnings.append(
                f"Your view {schema}.{name} was kept, but cannot be read. {cause} Correct it with "
                f"{command('query')}."
            )
    return warnings


def _make_again(
    connection: DuckDBPyConnection, schema: str, name: str, definition: str, comment: str | None
) -> None:
    view = identifier(schema, name)
    described = connection.execute(_COLUMN_COMMENTS, [schema, name]).fetchall()
    connection.execute(definition.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))
    if comment is not None:
        connection.execute(f"comment on view {view} is {literal(comment)}")
    for column, text in described:
        connection.execute(f"comment on column {view}.{identifier(column)} is {literal(text)}")
