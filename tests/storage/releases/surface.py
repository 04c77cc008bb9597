"""What a program can rely on: commands, spec keys, relations and macros.

At a release, store it with `python tests/storage/releases/surface.py WAREHOUSE`, from a warehouse
that holds nothing of your own.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb
import typer

from cohortcast import __version__
from cohortcast.cli import app
from cohortcast.sim.age_models.registry import age_models
from cohortcast.sim.spec.schema import Spec

_COLUMNS = """
    select table_name, string_agg(column_name || ':' || data_type, ' ' order by column_index)
    from duckdb_columns() where schema_name = 'main' and not internal group by all
"""
_MACROS = """
    select function_name, array_to_string(parameters, ' ') from duckdb_functions()
    where schema_name = 'main' and not internal
"""


def surface(db: Path) -> dict[str, list[str]]:
    """The words of a relation, of a macro and of a command's arguments are in their order."""
    with duckdb.connect(db, read_only=True) as connection:
        parts = {
            f"{kind} {name}": words.split()
            for kind, sql in {"relation": _COLUMNS, "macro": _MACROS}.items()
            for name, words in connection.execute(sql).fetchall()
        }
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        parts[f"arguments {name}"] = ["many" if each.nargs < 0 else "one" for each in arguments]
        parts[f"options {name}"] = [
            flag + ("" if each.is_flag else "=many" if each.multiple else "=one")
            for each in command.params
            if each not in arguments
            for flag in (*each.opts, *each.secondary_opts)
        ]
    schema = Spec.model_json_schema()
    for key, inner in schema["properties"].items():
        parts[f"keys {key}"] = sorted(set(_keys(inner, schema["$defs"], "")))
    for component in ("mortality", "fertility", "migration"):
        parts[f"keys {component}"] += [f".age_model={name}" for name in age_models(component)]
    return parts


def _keys(schema: dict, definitions: dict, path: str) -> Iterator[str]:
    """Dotted keys, and `key=choice` for each of their choices."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    yield from (f"{path}={choice}" for choice in schema.get("enum", []))
    for option in schema.get("anyOf", []):
        yield from _keys(option, definitions, path)
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from _keys(inner, definitions, f"{path}.{key}")


if __name__ == "__main__":
    lines = sorted(" ".join([f"{part}:", *words]) for part, words in surface(sys.argv[1]).items())
    Path(__file__).with_name(f"{__version__}.txt").write_text("\n".join(lines) + "\n")
