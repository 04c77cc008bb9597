"""What exports share that are a folder with a file per table."""

from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

_LEFT_BY_FILE_MANAGERS = {".DS_Store", "Thumbs.db"}


def file_of(folder: Path, table: str, ending: str) -> Path:
    return folder / f"{quote(table, safe=' ')}.{ending}"


def holds_only(folder: Path, tables: Iterable[str], ending: str) -> bool:
    own = {file_of(folder, table, ending).name for table in tables} | _LEFT_BY_FILE_MANAGERS
    return all(entry.name in own for entry in folder.iterdir())
