"""The files that a source wants, and their saving with a record of where they came from."""

import hashlib
import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.reply import Reply
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.file.atomic import replacing
from cohortcast.warehouse.reading.sidecar import SUFFIX

Connect = Callable[[Service], Client]


@dataclass(frozen=True)
class Delivery:
    url: str  # what was asked for, not the job or mirror that answered
    reply: Reply
    parts: tuple[str, ...] = ()  # every request, if it took several


@dataclass(frozen=True)
class Wanted:
    name: str
    area: str
    service: Service
    fetch: Callable[[], Delivery]
    is_essential: bool = False  # no forecast of the area can do without it
    is_final: bool = False  # a revision would get another name
    selection: tuple[str, ...] = ()  # the areas that `refresh` takes from a file of the whole world
    extra: str | None = None  # a slow file is fetched only if the user asks for this topic


def save(path: Path, wanted: Wanted, delivery: Delivery) -> bool:
    """Store the bytes as they came, and tell whether they differ from those already there."""
    checksum = _sha256(delivery.reply.body)
    is_new = not path.is_file() or _sha256(path) != checksum
    origin: dict[str, Any] = {
        "url": delivery.url,
        "retrieved_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "sha256": checksum,
        "licence": wanted.service.licence,
    }
    if delivery.parts:
        origin["parts"] = delivery.parts
    with replacing(path) as draft:
        shutil.copyfile(delivery.reply.body, draft)
    _write_origin(path, origin, wanted.selection)
    return is_new


def reuse(path: Path, wanted: Wanted) -> bool:
    """Keep an intact copy of a final file, and tell whether there was one."""
    origin = _read_origin(path)
    if not (wanted.is_final and path.is_file() and origin.get("sha256") == _sha256(path)):
        return False
    _write_origin(path, origin, wanted.selection)
    return True


def _write_origin(path: Path, origin: dict[str, Any], selection: tuple[str, ...]) -> None:
    if selection:
        earlier = _read_origin(path).get("areas")
        areas = {*selection, *map(str, earlier if isinstance(earlier, list) else [])}
        origin = origin | {"areas": sorted(areas)}
    with replacing(_sidecar(path)) as draft:
        draft.write_text(json.dumps(origin, indent=2) + "\n", encoding="utf-8")


def _read_origin(path: Path) -> dict[str, Any]:
    try:
        origin = json.loads(_sidecar(path).read_bytes())
    except (OSError, ValueError):
        return {}
    return origin if isinstance(origin, dict) else {}


def _sidecar(path: Path) -> Path:
    return path.with_name(path.name + SUFFIX)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
