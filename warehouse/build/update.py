"""Bringing the tables up to date after only data have changed.

dbt would compile the same SQL as last time, which takes longer than running it for a few areas. So
its compiled tables and data tests are run again as they are. Whatever goes wrong is left to a whole
build by dbt, which explains it, unless a data test says in its own words what is wrong.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.build import builds, dbt, failures, kept
from cohortcast.warehouse.file.cache import cache_folder
from cohortcast.warehouse.file.connections import limit_memory
from cohortcast.warehouse.progress import Progress

_MOST_AREAS = 100  # Beyond that, little is saved.
_MEGABYTES = 1024


@dataclass(frozen=True)
class Step:
    kind: Literal["intermediate", "table", "test", "warning"]
    sql: str
    relation: str
    outdated_rows: str  # a condition


def remember(build: dbt.Build) -> None:
    if build.steps:
        kept.keep(_entry(), json.dumps(build.steps).encode())


def update(connection: DuckDBPyConnection, progress: Progress) -> bool:
    """Whether that was possible. If not, the tables may be in any state."""
    try:
        steps = [Step(**step) for step in json.loads(_entry().read_bytes())]
    except (OSError, ValueError, TypeError):
        return False
    try:
        before, now = builds.recorded_areas(connection), builds.area_fingerprints(connection)
        if not before and not now:
            return False
        areas = _with_their_parts(connection, {geo for geo, _ in before.items() ^ now.items()})
        if len(areas) > _MOST_AREAS or not _run(connection, steps, areas, progress):
            return False
    except duckdb.InterruptException:
        raise
    except duckdb.Error:
        return False
    builds.record_state(connection, now)
    return True


def _entry() -> Path:
    return cache_folder() / f"steps-{dbt.project_fingerprint()[:32]}.json"


def _with_their_parts(connection: DuckDBPyConnection, areas: set[str]) -> list[str]:
    """An area that is the sum of its parts is built together with them."""
    sql = "select list(part) || [geo] from reference.area_parts group by geo"
    families = [family for (family,) in connection.execute(sql).fetchall() if areas & {*family}]
    return sorted(areas.union(*families))


def _run(
    connection: DuckDBPyConnection, steps: list[Step], areas: list[str], progress: Progress
) -> bool:
    limit_memory(connection, _MEGABYTES)
    connection.execute("set variable changed_areas = ?::varchar[]", [areas])
    connection.execute("attach ':memory:' as working; create schema working.intermediate")
    try:
        with progress("Updating the tables", len(steps)) as advance:
            for step in steps:
                if not _succeeds(connection, step):
                    return False
                advance(1)
    finally:
        connection.execute("detach working")
    return True


def _succeeds(connection: DuckDBPyConnection, step: Step) -> bool:
    rows = f"select * from (\n{step.sql}\n)"
    match step.kind:
        case "test" | "warning":
            result = connection.execute(failures.first_rows_sql(step.sql))
            names = [name for name, *_ in result.description]
            failing = [dict(zip(names, row, strict=True)) for row in result.fetchall()]
            if failing and step.kind == "test" and (words := failures.own_words(failing)):
                raise dbt.refusal([words])
            return not failing
        case "intermediate":
            connection.execute(f"create table {step.relation} as {rows}")
        case "table":
            connection.execute(f"delete from {step.relation} where {step.outdated_rows}")
            connection.execute(f"insert into {step.relation} {rows} where {step.outdated_rows}")
    return True
