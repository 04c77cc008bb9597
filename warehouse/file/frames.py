"""A query's result as a Polars frame."""

from collections.abc import Mapping, Sequence

import polars as pl
from duckdb import DuckDBPyConnection


def fetch(
    connection: DuckDBPyConnection, sql: str, values: Mapping[str, object] | Sequence[object] = ()
) -> pl.DataFrame:
    """Of `values` by name, `sql` takes those that it names."""
    if isinstance(values, Mapping):
        values = {name: value for name, value in values.items() if f"${name}" in sql}
    return pl.DataFrame(connection.sql(sql, params=values or None).to_arrow_table())
