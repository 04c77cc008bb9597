"""The Superset dashboard of data/superset as a ZIP to import, pointed at one file."""

import hashlib
import uuid
from collections.abc import Mapping
from contextlib import AbstractContextManager
from importlib.resources import files
from os import PathLike
from pathlib import Path, PurePosixPath, PureWindowsPath
from string import Template
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import duckdb
import yaml

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.connections import connect
from cohortcast.warehouse.file.locks import patiently
from cohortcast.warehouse.notation import command, option
from cohortcast.warehouse.outputs.export.database import is_export
from cohortcast.warehouse.outputs.results import replacing

Asset = dict[str, Any]

_KINDS = ("databases", "datasets", "charts", "dashboards")
_UUID_KEYS = {"uuid", "database_uuid", "dataset_uuid", "datasetUuid"}
_VERSION = {"version": "1.0.0"}  # Of Superset's import format.


def write_dashboard(db: Path, output: Path, server_path: str | PathLike[str] | None = None) -> str:
    """Returns the path at which Superset will look for `db`, a warehouse or a DuckDB export."""
    if output.suffix.lower() != ".zip":
        raise UserError(f"Superset imports a ZIP file. Let {option('output')} end in .zip.")
    db = db.expanduser().resolve()
    path = _checked_path(str(server_path or db))
    bundle = _bundle(path)
    _check_queries(db, bundle["datasets"])
    with replacing(output, db) as draft, ZipFile(draft, "w", ZIP_DEFLATED) as archive:
        archive.writestr("cohortcast/metadata.yaml", _text({"type": "Dashboard"}))
        for kind, assets in bundle.items():
            for asset in assets:
                archive.writestr(f"cohortcast/{kind}/{asset['uuid']}.yaml", _text(asset))
    return path


def _checked_path(path: str) -> str:
    if not (PurePosixPath(path).is_absolute() or PureWindowsPath(path).is_absolute()):
        raise UserError(
            f"{option('server_path')} takes the whole path of the file on Superset's machine, "
            f"such as /data/cohortcast.duckdb, and not {path!r}."
        )
    if "?" in path:
        raise UserError(f"Superset cannot open {path}, as it ends a path at '?'. Rename it.")
    return path


def _bundle(path: str) -> dict[str, list[Asset]]:
    """Superset keeps a connection, dataset or chart that it knows, whatever an import says of it.

    So another path, or another version of the dashboard, gets other names and UUIDs throughout.
    """
    folder = files("cohortcast").joinpath("data", "superset")
    texts = {kind: folder.joinpath(f"{kind}.yaml").read_text(encoding="utf-8") for kind in _KINDS}
    tag = hashlib.sha256("".join([path, *texts.values()]).encode()).hexdigest()[:8]
    words = {"path": path, "file": PureWindowsPath(path).name, "tag": tag}
    bundle = {kind: _filled(yaml.safe_load(text), words) for kind, text in texts.items()}
    for chart in bundle["charts"]:
        chart["params"]["viz_type"] = chart["viz_type"]
    for dashboard in bundle["dashboards"]:
        _number(dashboard["position"])
    return bundle


def _filled(node: Any, words: Mapping[str, str], key: str = "") -> Any:
    match node:
        case dict():
            return {name: _filled(value, words, name) for name, value in node.items()}
        case list():
            return [_filled(value, words) for value in node]
        case str() if key in _UUID_KEYS:
            return str(uuid.uuid5(uuid.NAMESPACE_OID, f"cohortcast/{words['tag']}/{node}"))
        case str():
            return Template(node).safe_substitute(words)
    return node


def _number(position: dict[str, Any]) -> None:
    """Adds what Superset expects of a page's parts, and a reader of the YAML does not need."""
    for number, (name, part) in enumerate(position.items()):
        position[name] = {"id": name, "children": [], "meta": {}} | part
        if part["type"] == "CHART":
            part["meta"]["chartId"] = number
    position["DASHBOARD_VERSION_KEY"] = "v2"


def _check_queries(db: Path, datasets: list[Asset]) -> None:
    """What the file lacks is better said now than by a page of failing charts."""
    opened: AbstractContextManager[duckdb.DuckDBPyConnection]
    if is_export(db):
        opened = patiently(lambda: connect(db, read_only=True), db)
        remedy = f"Export it anew, without {option('table')}."
    else:
        opened, remedy = reading(db), f"Run {command('refresh')}."
    with opened as connection:
        for dataset in datasets:
            try:
                connection.execute(f"describe {dataset['sql']}")
            except (duckdb.CatalogException, duckdb.BinderException) as error:
                cause = str(error).partition("\n")[0]
                raise UserError(f"{db} lacks what the dashboard shows. {remedy} {cause}") from None


def _text(asset: Asset) -> str:
    return str(yaml.safe_dump(asset | _VERSION, sort_keys=False, allow_unicode=True))
