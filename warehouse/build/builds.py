"""The record of the last dbt build: what it made, and whether that is still up to date."""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import suppress

import duckdb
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
_MOST_NAMED_AREAS = 200  # They are passed on a command line.


def outdated_parts(connection: DuckDBPyConnection) -> set[str]:
    """Which of the `project`, the `inputs` and the `outputs` have changed since the last build."""
    recorded = dict(connection.execute("select part, fingerprint from meta.build").fetchall())
    return {part for part, now in _fingerprints(connection).items() if recorded.get(part) != now}


def prepare(connection: DuckDBPyConnection, outdated: set[str]) -> dbt.Update | None:
    """The update that will do. If none will, the way is cleared for a whole build."""
    if outdated <= {"inputs"}:
        with suppress(duckdb.Error):  # A whole build says in which model the data fail.
            return dbt.Update(_changed_areas(connection))
    drop_outputs(connection)
    return None


def drop_outputs(connection: DuckDBPyConnection) -> None:
    """Drop what the last build made, so that a model that no longer exists does not linger."""
    for schema, name, kind, _ in connection.execute(_RECORDED_RELATIONS, ["output"]).fetchall():
        connection.execute(f"drop {kind} {identifier(schema, name)}")


def record(connection: DuckDBPyConnection, relations: Iterable[Sequence[str]]) -> None:
    """Note a finished build. Each relation is a role, a schema and a name."""
    connection.execute("delete from meta.relations; delete from meta.build")
    if rows := list(relations):
        connection.executemany("insert into meta.relations values (?, ?, ?)", rows)
    areas = {_AREA + geo: own for geo, own in _area_fingerprints(connection).items()}
    fingerprints = _fingerprints(connection) | areas
    connection.execute(
        "insert into meta.build select unnest(?), unnest(?)",
        [list(fingerprints), list(fingerprints.values())],
    )


def _changed_areas(connection: DuckDBPyConnection) -> list[str] | None:
    parts = connection.execute("select part, fingerprint from meta.build").fetchall()
    before = {part.removeprefix(_AREA): own for part, own in parts if part.startswith(_AREA)}
    if not before:
        return None
    changed = {geo for geo, _ in before.items() ^ _area_fingerprints(connection).items()}
    # An area that is the sum of its parts is built together with them.
    families = "select list(part) || [geo] from reference.area_parts group by geo"
    for (family,) in connection.execute(families).fetchall():
        if changed.intersection(family):
            changed.update(family)
    return sorted(changed) if len(changed) <= _MOST_NAMED_AREAS else None


def _area_fingerprints(connection: DuckDBPyConnection) -> dict[str, str]:
    """Each covers an area's staged rows, and the analyst's choices, which may bear on any area."""
    built = {name for _, name, *_ in connection.execute(_RECORDED_RELATIONS, ["output"]).fetchall()}
    if not built.issuperset(_AREA_VIEWS):
        return {}
    choices = _relations_fingerprint(connection, "input", only_schema="main")
    hashes = " union all ".join(
        f"select geo, hash(staged, loaded_at) as row_hash "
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
