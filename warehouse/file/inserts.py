"""Adding a frame's rows to a table."""

import polars as pl
from duckdb import DuckDBPyConnection


def insert_frame(
    connection: DuckDBPyConnection, table: str, frame: pl.DataFrame, **constants: object
) -> None:
    """Columns match by name, and `constants` fill further ones. `table` is never a user's text."""
    # DuckDB finds this variable by name. A registered view would hold its rows until the commit.
    new_rows = frame.to_arrow()  # noqa: F841
    columns = "".join(f"${name} as {name}, " for name in constants)
    connection.execute(f"insert into {table} by name select {columns}* from new_rows", constants)
