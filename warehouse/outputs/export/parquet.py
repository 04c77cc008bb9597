"""An export as a folder with one Parquet file per table."""

from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

import pyarrow as pa
import pyarrow.parquet as pq

from cohortcast.warehouse.outputs.export.tables import DICTIONARY, SIGNATURE, Table

_LEFT_BY_FILE_MANAGERS = {".DS_Store", "Thumbs.db"}


def write(path: Path, tables: Iterable[Table]) -> list[str]:
    path.mkdir()
    for relation, rows in tables:
        fields = [
            field.with_metadata({"description": column.description})
            for field, column in zip(rows.schema, relation.columns, strict=True)
        ]
        schema = pa.schema(fields, {"description": relation.description})
        pq.write_table(rows.cast(schema), path / _file_name(relation.name))
    return []


def is_export(path: Path) -> bool:
    if not path.is_dir():
        return False
    found = {entry.name for entry in path.iterdir()} - _LEFT_BY_FILE_MANAGERS
    if not found:
        return True
    try:
        dictionary = pq.read_table(path / _file_name(DICTIONARY))
        is_signed = SIGNATURE in dictionary.schema.metadata[b"description"].decode()
        return is_signed and found <= set(map(_file_name, dictionary["table_name"].to_pylist()))
    except (OSError, KeyError, TypeError, pa.ArrowException):
        return False


def _file_name(table: str) -> str:
    return f"{quote(table, safe=' ')}.parquet"
