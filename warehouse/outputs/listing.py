"""A small table in plain Python values, which can be printed without loading Polars."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.outputs.notebook import html_table

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Listing:
    columns: list[str]
    rows: Sequence[Sequence[Any]]

    @classmethod
    def of(cls, connection: DuckDBPyConnection, sql: str, *parameters: object) -> "Listing":
        result = connection.execute(sql, parameters)
        return cls([column[0] for column in result.description], result.fetchall())

    def frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.rows, self.columns, orient="row", infer_schema_length=None)

    def _repr_html_(self) -> str:
        return html_table(self.columns, self.rows)
