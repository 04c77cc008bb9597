"""The record of the last dbt build: what it made, and whether that is still up to date."""

import hashlib
from collections.abc import Iterable, Sequence

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.build import dbt
from cohortcast.warehouse.file.sql import identifier

_RECORDED_RELATIONS = """
    with present as (
        select database_name, schema_name, table_name as relation_name, 'table' as kind, comment
        from duckdb_tables()
        union all
        select database_name, schema_name, view_name, 'view', comment from duckdb_views()
        union all
        select database_name, schema_name, function_name,
            if(function_type = 'macro', 'macro', 'macro table'), comment
        from duckdb_functions() where not internal
    )
    select schema_name, relation_name, kind, comment
    from meta.relations join present using (schema_name, relation_name)
    where database_name = current_database() and role = ?
    order by all
"""
# All that the observed tables know of an area comes through these views.
_AREA_VIEWS = ("stg_observations", "stg_projections")
_AREA = "area "  # before an area's code, among the parts of meta.build


def outdated_parts(connection: DuckDBPyConnection) -> set[str]:
    """Which of the `project`, the `inputs` and the `outputs` have changed since the last build."""
    recorded = dict(connection.execute("select part, fingerprint from meta.build").fetchall())
    return {part for part, now in _fingerprints(connection).items() if recorded.get(part) != now}


def drop_outputs(connection: DuckDBPyConnection) -> None:
    """Drop what the last build made, so that a model that no longer exists does not linger."""
    for schema, name, kind, _ in connection.execute(_RECORDED_RELATIONS, ["output"]).fetchall():
        connection.execute(f"drop {kind} {identifier(schema, name)}")


def record(connection: DuckDBPyConnection, relations: Iterable[Sequence[str]]) -> None:
    """Note a finished build. Each relation is a role, a schema and a name."""
    connection.execute("delete from meta.relations")
    if rows := list(relations):
        connection.executemany("insert into meta.relations values (?, ?, ?)", rows)
    record_state(connection, area_fingerprints(connection))


def record_state(connection: DuckDBPyConnection, areas: dict[str, str]) -> None:
    """Note that the outputs are up to date, with the data of these `areas`."""
    parts = _fingerprints(connection) | {_AREA + geo: own for geo, own in areas.items()}
    connection.execute("delete from meta.build")
    connection.execute(
        "insert into meta.build select unnest(?), unnest(?)", [list(parts), list(parts.values())]
    )


def recorded_areas(connection: DuckDBPyConnection) -> dict[str, str]:
    parts = connection.execute("select part, fingerprint from meta.build").fetchall()
    return {part.removeprefix(_AREA): own for part, own in parts if part.startswith(_AREA)}


def area_fingerprints(connection: DuckDBPyConnection) -> dict[str, str]:
    """Each covers an area's staged rows, and the analyst's choices, which may bear on any area."""
    built = {name for _, name, *_ in connection.execute(_RECORDED_RELATIONS, ["output"]).fetchall()}
    if not built.issuperset(_AREA_VIEWS):
        return {}
    choices = _relations_fingerprint(connection, "input", only_schema="main")
    hashes = " union all ".join(
        "select geo, hash(staged, loaded_at) as row_hash "
        f"from staging.{view} as staged join staging.stg_files using (file_id)"
        for view in _AREA_VIEWS
    )
    sums = connection.execute(f"select geo, sum(row_hash) from ({hashes}) group by geo").fetchall()
    return {geo: f"{choices} {total}" for geo, total in sums if geo is not None}


def _fingerprints(connection: DuckDBPyConnection) -> dict[str, str]:
    return {
        "project": dbt.project_fingerprint(),
        "inputs": _relations_fingerprint(connection, "input"),
        "outputs": _relations_fingerprint(connection, "output"),
    }


def _relations_fingerprint(
    connection: DuckDBPyConnection, role: str, only_schema: str | None = None
) -> str:
    """Covers the rows of tables, in any order, and the comments of views and macros.

    A view loses its comment when it is replaced. Its SQL would not do, as DuckDB may respell that.
    """
    digest = hashlib.sha256()
    for schema, name, kind, content in connection.execute(_RECORDED_RELATIONS, [role]).fetchall():
        if only_schema not in (None, schema):
            continue
        if kind == "table":
            content = connection.execute(
                f"select count(*), sum(hash(whole_row)) from {identifier(schema, name)} whole_row"
            ).fetchall()
        digest.update(repr((schema, name, content)).encode())
    return digest.hexdigest()
