"""An analyst's own dbt project, whose sources are the warehouse's public relations."""

import shutil
from pathlib import Path
from typing import Any

import duckdb
import yaml
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import atomic, disk, format, reading

_STARTER = Path(__file__).with_name("starter")
_DESCRIPTIONS = """
    select
        table_name,
        any_value(relations.comment),
        list({'name': column_name, 'description': columns.comment} order by column_index)
    from (
        select database_name, schema_name, table_name, comment from duckdb_tables()
        union all
        select database_name, schema_name, view_name, comment from duckdb_views()
    ) as relations
    join duckdb_columns() as columns using (database_name, schema_name, table_name)
    where database_name = current_database() and schema_name = 'main' and table_name in ?
    group by table_name
    order by table_name
"""


def write_project(db: Path, folder: Path) -> Path:
    atomic.clear_abandoned(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UserError(f"{folder} is not an empty folder, and was left as it is. Name a new one.")
    with reading(db) as connection:
        files = {
            "profiles.yml": _profile(connection, db.resolve()),
            "models/sources.yml": _sources(connection),
        }
    with disk.explaining_faults(folder), atomic.filling(folder) as draft:
        shutil.copytree(_STARTER, draft, copy_function=shutil.copyfile, dirs_exist_ok=True)
        (draft / ".gitignore").write_text("logs/\ntarget/\n", encoding="utf-8")
        for name, contents in files.items():
            text = yaml.safe_dump(contents, sort_keys=False, allow_unicode=True, width=100)
            (draft / name).write_text(text, encoding="utf-8")
    return folder.resolve()


def _profile(connection: DuckDBPyConnection, db: Path) -> dict[str, Any]:
    [(catalog,)] = connection.execute("select current_database()").fetchall()
    if catalog != db.stem:
        raise UserError(
            f"dbt cannot open {db.name}, because DuckDB calls it '{catalog}' and dbt '{db.stem}'. "
            "Give the warehouse a name with no dot before its ending."
        )
    output = {
        "type": "duckdb",
        "path": str(db),
        "config_options": {"storage_compatibility_version": "v1.0.0"},
    }
    return {"analysis": {"target": "warehouse", "outputs": {"warehouse": output}}}


def _sources(connection: DuckDBPyConnection) -> dict[str, Any]:
    tables = [
        {"name": name, "description": description, "columns": columns}
        for name, description, columns in connection.execute(
            _DESCRIPTIONS, [_our_names(connection)]
        ).fetchall()
    ]
    return {"sources": [{"name": "cohortcast", "schema": "main", "tables": tables}]}


def _our_names(connection: DuckDBPyConnection) -> list[str]:
    """What the last build made in `main` and what every file has there, but no analyst's own."""
    with duckdb.connect() as empty:
        format.create(empty)
        created = empty.execute("show tables").fetchall()
    built = connection.execute(
        "select relation_name from meta.relations where schema_name = 'main'"
    ).fetchall()
    return [name for (name,) in [*created, *built]]
