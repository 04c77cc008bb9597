"""The public relations with their descriptions, and the rows of them that an export holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.sql import identifier, literal
from cohortcast.warehouse.wording import suggestion

# Stands in every export, so that a later one knows what it may replace.
SIGNATURE = "cohortcast export"
DICTIONARY = "data_dictionary"
# In these, a row without a run holds for every run.
_PARTLY_FOR_ALL_RUNS = {"policy_notes", "policy_problems"}

_RELATIONS = """
    with relations as (
        select table_oid, table_name, comment from duckdb_tables()
        union all
        select view_oid, view_name, comment from duckdb_views()
    )
    select
        relations.table_name,
        coalesce(relations.comment, ''),
        list((column_name, data_type, coalesce(columns.comment, '')) order by column_index)
    from relations join duckdb_columns() as columns using (table_oid)
    where database_name = current_database() and schema_name = 'main' and not internal
    group by all
    order by 1
"""


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str


@dataclass(frozen=True)
class Relation:
    name: str
    description: str
    columns: tuple[Column, ...]

    def has(self, column: str) -> bool:
        return any(own.name == column for own in self.columns)


Table = tuple[Relation, pa.Table]

_DICTIONARY = Relation(
    DICTIONARY,
    f"One row per column of this {SIGNATURE}, for tools that do not show comments.",
    (
        Column("table_name", "VARCHAR", "Name of the table."),
        Column("table_description", "VARCHAR", "What a row of the table is."),
        Column("column_name", "VARCHAR", "Name of the column."),
        Column("column_description", "VARCHAR", "Meaning and unit of the column."),
    ),
)


def public_relations(connection: DuckDBPyConnection) -> list[Relation]:
    return [
        Relation(name, description, tuple(Column(*column) for column in columns))
        for name, description, columns in connection.execute(_RELATIONS).fetchall()
    ]


def choose_relations(connection: DuckDBPyConnection, names: Sequence[str]) -> list[Relation]:
    """Those named, or else all but single trajectories and a user's own undescribed tables."""
    public = {relation.name: relation for relation in public_relations(connection)}
    public.pop(DICTIONARY, None)
    for name in names:
        if name not in public:
            raise UserError(
                f"There is no table '{name}'.{suggestion(name, list(public))} "
                f"Choose from: {', '.join(public)}."
            )
        if public[name].has("trajectory"):
            raise UserError(
                f"{name} has rows for single trajectories, and an export holds summaries. "
                "Use `cohortcast query SQL --format parquet --output FILE` for it."
            )
    if names:
        return [public[name] for name in dict.fromkeys(names)]
    return [each for each in public.values() if each.description and not each.has("trajectory")]


def read_tables(
    connection: DuckDBPyConnection, relations: Sequence[Relation], runs: dict[str, str] | None
) -> Iterator[Table]:
    """The dictionary, then each relation's rows for `runs` (run to area) or for everything."""
    yield _DICTIONARY, _dictionary(relations)
    for relation in relations:
        condition = "true" if runs is None else _belongs_to(relation, runs)
        query = f"from main.{identifier(relation.name)} where {condition} order by all"
        try:
            rows = connection.sql(query).to_arrow_table()
        except duckdb.Error as error:
            raise UserError(
                f"{relation.name} cannot be read, so nothing was exported. {error}\n"
                "Mend it, or choose other tables with --table."
            ) from None
        yield relation, rows


def _belongs_to(relation: Relation, runs: dict[str, str]) -> str:
    of_runs = f"run in ({', '.join(map(literal, runs))})"
    of_areas = f"geo is null or geo in ({', '.join(map(literal, runs.values()))})"
    if relation.name in _PARTLY_FOR_ALL_RUNS:
        return f"{of_runs} or (run is null and ({of_areas}))"
    if relation.has("run"):
        return of_runs
    return of_areas if relation.has("geo") else "true"


def _dictionary(relations: Sequence[Relation]) -> pa.Table:
    rows = [
        (relation.name, relation.description, column.name, column.description)
        for relation in (_DICTIONARY, *relations)
        for column in relation.columns
    ]
    return pa.table(list(zip(*rows, strict=True)), [column.name for column in _DICTIONARY.columns])
