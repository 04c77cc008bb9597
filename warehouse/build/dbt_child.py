"""The process that runs dbt. It takes a JSON request and answers in lines of JSON.

It knows dbt only through `dbtRunner`: commands, their results and their events.
"""

import gc
import hashlib
import json
import os
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from graphlib import TopologicalSorter
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from cohortcast.warehouse.build import failures, kept

_TABLES = ("table", "draft_table")
_BY_AREA = "macro.cohortcast.changed_areas_of"
_IS_CHANGED_AREA = "geo in getvariable('changed_areas')"
_NAMES_IN_USE = """
    select lower(table_schema || '.' || table_name) from information_schema.tables
    union select lower(schema_name || '.' || function_name) from duckdb_functions()
    where not internal
"""

Send = Callable[[dict[str, Any]], None]


class DbtError(Exception):
    """dbt could not run the command at all."""


def main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # dbt allocates millions of objects that live to the end. Collecting often only costs time.
    gc.set_threshold(200_000, 50, 100)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: dict[str, Any]) -> None:
        answers.write(json.dumps(message) + "\n")

    request = json.loads(sys.argv[1])
    # dbt discards a parse when the profile changes, so that names the draft without its folder.
    os.chdir(request["folder"])
    Path(".env").touch()  # dbt 1.12 takes settings from the nearest one, which may be an analyst's.
    try:
        send(_serve(request, send))
    except DbtError as error:
        send({"error": str(error)})
    gc.freeze()  # Spares the exit a last collection.


def _exit_with_parent() -> None:
    """Our input closes when the parent ends, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _serve(request: dict[str, Any], send: Send) -> dict[str, Any]:
    manifest = _manifest(request)
    nodes = [
        node
        for node in manifest.nodes.values()
        if node.resource_type in ("model", "seed") and node.config.materialized != "ephemeral"
    ]
    outputs = [node for node in nodes if node.database == _database().stem]
    if request["command"][0] == "build":
        _refuse_to_overwrite(outputs)
    done = count(1)

    def report_progress(event: Any) -> None:
        if event.info.name in ("LogModelResult", "LogSeedResult"):
            send({"progress": [event.data.node_info.node_name, next(done), len(nodes)]})

    outcome = _invoke(request["command"], request["project"], manifest, [report_progress])
    results = getattr(outcome, "results", [])
    problems = [
        _problem(result, request["project"], manifest)
        for result in results
        if result.status in ("error", "fail", "warn")
    ]
    return {
        "relations": [
            *(["output", node.schema, node.alias] for node in outputs),
            *(["input", node.schema, node.identifier] for node in _inputs(manifest, outputs)),
        ],
        "steps": _steps(manifest, results) if request["command"][0] == "build" else [],
        "nodes_run": len(results),
        "problems": problems,
    }


def _database() -> Path:
    return Path(os.environ["COHORTCAST_DBT_FILE"])


def _invoke(command: list[str], project: str, manifest: Any = None, callbacks: Any = None) -> Any:
    from dbt.cli.main import dbtRunner

    folder = Path.cwd()
    outcome = dbtRunner(manifest, callbacks).invoke(
        [
            *command,
            *("--project-dir", project, "--profiles-dir", project),
            *("--target-path", str(folder / "target"), "--log-path", str(folder / "logs")),
            *("--log-level", "none", "--log-level-file", "none", "--no-use-colors"),
            "--no-send-anonymous-usage-stats",
            "--write-json" if command[0] == "docs" else "--no-write-json",
        ]
    )
    if outcome.exception:
        raise DbtError(f"dbt could not run: {outcome.exception}")
    return outcome.result


def _manifest(request: dict[str, Any]) -> Any:
    """The parsed project. dbt skips the work if it finds an earlier parse in its target folder."""
    versions = [version(name) for name in ("dbt-core", "dbt-adapters", "dbt-duckdb")]
    key = hashlib.sha256(repr([request["fingerprint"], request["project"], versions]).encode())
    entry = Path(request["cache"], f"parse-{key.hexdigest()[:32]}.msgpack")
    parse = Path("target", "partial_parse.msgpack")
    parse.parent.mkdir(exist_ok=True)
    with suppress(OSError):
        shutil.copyfile(entry, parse)
        os.utime(parse, (0, 0))
    manifest = _invoke(["parse"], request["project"])
    with suppress(OSError):
        if parse.stat().st_mtime:  # dbt had to parse anew.
            kept.keep(entry, parse.read_bytes())
    return manifest


def _refuse_to_overwrite(outputs: list[Any]) -> None:
    """The last build's relations are gone by now, so one that has a model's name is a user's."""
    with duckdb.connect(_database(), read_only=True) as connection:
        present = {name for (name,) in connection.execute(_NAMES_IN_USE).fetchall()}
    if taken := sorted(present & {f"{node.schema}.{node.alias}" for node in outputs}):
        raise DbtError(
            f"This version of cohortcast needs the name of your own {', '.join(taken)}. Rename or "
            "drop yours with `cohortcast query --write`, and refresh again."
        )


def _inputs(manifest: Any, outputs: list[Any]) -> list[Any]:
    """The sources that tables are built from. A view shows a change without a new build."""
    pending = [node.unique_id for node in outputs if node.config.materialized in _TABLES]
    upstream = set()
    while pending:
        if (name := pending.pop()) not in upstream:
            upstream.add(name)
            if name in manifest.nodes:
                pending += getattr(manifest.nodes[name].depends_on, "nodes", [])
    return [source for name, source in manifest.sources.items() if name in upstream]


def _steps(manifest: Any, results: list[Any]) -> list[dict[str, str]]:
    """The compiled tables and data tests in an order that works, as `update.Step` has them."""
    ran = {result.node.unique_id: result.node for result in results if result.status != "skipped"}
    parents = {name: getattr(node.depends_on, "nodes", []) for name, node in manifest.nodes.items()}
    partial: set[str] = set()  # what an update makes for some areas only
    steps = []
    for name in TopologicalSorter(parents).static_order():
        if (node := ran.get(name) or manifest.nodes.get(name)) is None:
            continue
        is_by_area = _BY_AREA in node.depends_on.macros or not partial.isdisjoint(parents[name])
        is_kept = node.database == _database().stem and node.config.materialized != "ephemeral"
        if is_by_area and not is_kept:
            partial.add(name)
        if name in ran and node.config.materialized in (*_TABLES, "test"):
            others = node.config.meta.get("rests_on_other_areas", "false")
            steps.append(
                {
                    "kind": _kind_of_step(node, is_kept),
                    "sql": node.compiled_code,
                    "relation": node.relation_name,
                    "outdated_rows": f"{_IS_CHANGED_AREA} or {others}" if is_by_area else "true",
                }
            )
    return steps


def _kind_of_step(node: Any, is_kept: bool) -> str:
    if node.resource_type == "test":
        return "warning" if node.config.severity.lower() == "warn" else "test"
    return "table" if is_kept else "intermediate"


def _problem(result: Any, project: str, manifest: Any) -> dict[str, Any]:
    node = result.node
    if node.resource_type == "test" and result.failures:
        headline = f"The test {node.name} fails for {result.failures:,} row(s). {node.description}"
        text = failures.described(headline, _first_rows(node.compiled_code, project, manifest))
    else:
        text = f"{node.name}: {result.message}"
    return {"is_warning": result.status == "warn", "text": text}


def _first_rows(sql: str, project: str, manifest: Any) -> list[dict[str, str]]:
    """Asks dbt, whose connection alone still sees the intermediate tables."""
    query = failures.first_rows_sql(sql)
    rows: list[dict[str, str]] = []

    def collect(event: Any) -> None:
        if event.info.name == "ShowNode":
            rows.extend(json.loads(event.data.preview))

    command = ["show", "--inline", f"{{% raw %}}{query}{{% endraw %}}", "--output", "json"]
    _invoke(command, project, manifest, [collect])
    return rows


if __name__ == "__main__":
    main()
