"""The record of origin that `download` saves beside each file."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime

from cohortcast.warehouse.reading.archives import Document

SUFFIX = ".source.json"


@dataclass(frozen=True)
class Origin:
    url: str | None = None
    retrieved_at: datetime | None = None
    licence: str | None = None
    areas: tuple[str, ...] = ()


def origin(file: Document, warnings: list[str]) -> Origin:
    """Where a file came from, if its sidecar is sound and describes this very content."""
    path = file.path.with_name(file.path.name + SUFFIX)
    try:
        record = json.loads(path.read_bytes())
        retrieved = datetime.fromisoformat(record["retrieved_at"])
        if retrieved.tzinfo:
            retrieved = retrieved.astimezone(UTC).replace(tzinfo=None)
        if record["sha256"] == file.checksum:
            areas = tuple(sorted(map(str, record.get("areas", ()))))
            return Origin(str(record["url"]), retrieved, str(record["licence"]), areas)
        problem = "it has changed since it was downloaded"
    except FileNotFoundError:
        return Origin()
    except (OSError, ValueError, KeyError, TypeError, OverflowError):
        problem = f"its {SUFFIX} cannot be read"
    warnings.append(f"{file.name}: {problem}, so its origin is not recorded")
    return Origin()
