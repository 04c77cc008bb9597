"""An export as a folder with one Parquet file per table."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cohortcast.warehouse.outputs.export.folder import file_of, holds_only
from cohortcast.warehouse.outputs.export.tables import DICTIONARY, SIGNATURE, Table


def write(path: Path, tables: Iterable[Table]) -> list[str]:
    path.mkdir()
    for relation, rows in tables:
        fields = [
            field.with_metadata({"description": column.description})
            for field, column in zip(rows.schema, relation.columns, strict=True)
        ]
        schema = pa.schema(fields, {"description": relation.description})
        pq.write_table(rows.cast(schema), file_of(path, relation.name, "parquet"))
    return []


def is_export(path: Path) -> bool:
    if not path.is_dir():
        return False
    if holds_only(path, [], "parquet"):
        return True
    try:
        dictionary = pq.read_table(file_of(path, DICTIONARY, "parquet"))
        is_signed = SIGNATURE in dictionary.schema.metadata[b"description"].decode()
        return is_signed and holds_only(path, dictionary["table_name"].to_pylist(), "parquet")
    except (OSError, KeyError, TypeError, pa.ArrowException):
        return False
