"""The process that runs dbt. It takes a JSON request and answers in lines of JSON."""

import gc
import hashlib
import json
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

_KEPT_PARSES = 20
_SHOWN_ROWS = 3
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

    try:
        send(_serve(json.loads(sys.argv[1]), send))
    except DbtError as error:
        send({"error": str(error)})


def _exit_with_parent() -> None:
    """Our input closes when the parent ends, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _serve(request: dict[str, Any], send: Send) -> dict[str, Any]:
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    manifest = _manifest(request)
    nodes = [node for node in manifest.nodes.values() if node.is_refable and not node.is_ephemeral]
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
        _problem(result) for result in results if result.status in ("error", "fail", "warn")
    ]
    DuckDBConnectionManager.close_all_connections()
    return {
        "relations": [
            *(["output", node.schema, node.alias] for node in outputs),
            *(["input", node.schema, node.identifier] for node in _inputs(manifest, outputs)),
        ],
        "nodes_run": len(results),
        "problems": problems,
    }


def _database() -> Path:
    return Path(os.environ["COHORTCAST_DBT_FILE"])


def _invoke(command: list[str], project: str, manifest: Any = None, callbacks: Any = None) -> Any:
    from dbt.cli.main import dbtRunner

    folder = _database().parent
    outcome = dbtRunner(manifest, callbacks).invoke(
        [
            *command,
            *("--project-dir", project, "--profiles-dir", project),
            *("--target-path", str(folder / "target"), "--log-path", str(folder / "logs")),
            *("--log-level", "none", "--log-level-file", "none", "--no-use-colors"),
            *("--no-send-anonymous-usage-stats", "--no-partial-parse"),
            "--write-json" if command[0] == "docs" else "--no-write-json",
        ]
    )
    if outcome.exception:
        raise DbtError(f"dbt could not run: {outcome.exception}")
    return outcome.result


def _manifest(request: dict[str, Any]) -> Any:
    """The parsed project, from the cache if it is there.

    An entry is named for all that it depends on, and appears by renaming, so processes that share
    the cache see it whole or not at all. Without a usable cache we only lose time.
    """
    from dbt.contracts.graph.manifest import Manifest

    versions = [version(name) for name in ("dbt-core", "dbt-adapters", "dbt-duckdb")]
    key = hashlib.sha256(repr([request["fingerprint"], request["project"], versions]).encode())
    entry = Path(request["cache"], f"manifest-{key.hexdigest()[:32]}.msgpack")
    with suppress(Exception):
        manifest = Manifest.from_msgpack(entry.read_bytes())
        manifest.build_flat_graph()
        return manifest
    manifest = _invoke(["parse"], request["project"])
    with suppress(OSError):
        _store(manifest, entry)
    return manifest


def _store(manifest: Any, entry: Path) -> None:
    from dbt.parser.manifest import extended_mashumaro_encoder

    entry.parent.mkdir(parents=True, exist_ok=True)
    unfinished = entry.with_suffix(f".{os.getpid()}")
    unfinished.write_bytes(manifest.to_msgpack(extended_mashumaro_encoder))
    unfinished.replace(entry)
    entries = sorted(entry.parent.glob("manifest-*"), key=lambda file: file.stat().st_mtime)
    for old in entries[:-_KEPT_PARSES]:
        old.unlink()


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
    pending = [node.unique_id for node in outputs if node.config.materialized == "table"]
    upstream = set()
    while pending:
        if (name := pending.pop()) not in upstream:
            upstream.add(name)
            pending += manifest.expect(name).depends_on_nodes
    return [source for name, source in manifest.sources.items() if name in upstream]


def _problem(result: Any) -> dict[str, Any]:
    node = result.node
    if node.resource_type == "test" and result.failures:
        headline = f"The test {node.name} fails for {result.failures:,} row(s). {node.description}"
        lines = [" ".join(headline.split()), *_first_rows(node.compiled_code)]
    else:
        lines = [f"{node.name}: {result.message}"]
    return {"is_warning": result.status == "warn", "text": "\n    ".join(lines)}


def _first_rows(sql: str) -> list[str]:
    """Asks dbt's own connection, which alone still sees the intermediate tables."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    cursor = DuckDBConnectionManager.env().handle().cursor()
    cursor.execute(
        f"select columns(*)::varchar from (from ({sql}\n) order by all limit {_SHOWN_ROWS})"
    )
    names = [column[0] for column in cursor.description]
    return [", ".join(map("{}={}".format, names, row)) for row in cursor.fetchall()]


if __name__ == "__main__":
    main()
