"""JSON-stat, PC-Axis and Parquet, each laid out as a table with a row per value."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from cohortcast.warehouse.reading.archives import MEGABYTE, Document
from cohortcast.warehouse.reading.base import DamagedError, UnusableError, quoted
from cohortcast.warehouse.reading.table import Table, check_size
from cohortcast.warehouse.reading.text import decoded
from cohortcast.warehouse.reading.workbooks import RECORDS, SheetTable, as_digits

MAX_BYTES = 256 * MEGABYTE
PARQUET_MAGIC = b"PAR1"
_PX_START = r"\s*(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX)\s*="
_PX_ENTRY = re.compile(r'\s*([A-Z0-9-]+)(\[[\w-]+\])?(\((?:"[^"]*"|[, ])*+\))?\s*=')
_PX_VALUE = re.compile(r'((?:"[^"]*"|[^";])*+);')

Dimensions = Mapping[str, Sequence[str]]


def cube_tables(document: Document) -> list[Table] | None:
    """None if the file is in none of these formats."""
    if document.start(4) == PARQUET_MAGIC:
        return [_parquet(document)]
    start = decoded(document, 2000).lstrip()
    is_json, is_px = start.startswith("{"), re.match(_PX_START, start)
    if not (is_json or is_px):
        return None
    if document.path.stat().st_size > MAX_BYTES:
        raise UnusableError(f"it is larger than the limit of {MAX_BYTES // MEGABYTE} MB; split it")
    try:
        return _json_stat(document) if is_json else [_pc_axis(document)]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        kind = "JSON-stat" if is_json else "PC-Axis"
        raise DamagedError(
            document.name, None, f"it is not sound {kind} ({error!s:.80})"
        ) from error


def _table(
    document: Document,
    columns: pl.DataFrame,
    header: Sequence[str],
    titles: Sequence[str] = (),
    notes: Sequence[str] = (),
    sheet: str = "",
) -> Table:
    def rows(texts: Sequence[Sequence[str]]) -> pl.DataFrame:
        return pl.DataFrame({"cells": list(texts)}, {"cells": RECORDS["cells"]})

    body = columns.select(cells=pl.concat_list(pl.all().fill_null("")))
    above = rows([*([line] for line in titles if line.strip()), list(header)])
    cells = pl.concat([above, body, rows([[line] for line in notes if line.strip()])])
    return SheetTable(
        document, sheet, cells.select(pl.int_range(1, pl.len() + 1).alias("line"), "cells")
    )


def _parquet(document: Document) -> Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(document.path) as file:
            check_size(file.metadata.num_rows, file.metadata.num_columns)
            types = [field.type for field in file.schema_arrow]
            if not types or any(pa.types.is_nested(t) or pa.types.is_binary(t) for t in types):
                raise UnusableError("it has columns of lists, records or bytes, and is no table")
            content = file.read()
        content.validate(full=True)
        numbered = content.rename_columns([str(index) for index in range(content.num_columns)])
        frame = pl.DataFrame(numbered.replace_schema_metadata())
        texts = frame.select(_as_text(column) for column in frame)
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError) as error:
        raise DamagedError(document.name, None, "the Parquet file is unreadable") from error
    return _table(document, texts, content.column_names)


def _as_text(column: pl.Series) -> pl.Expr:
    cell = pl.col(column.name)
    if column.dtype.is_float() or column.dtype.is_decimal():
        return as_digits(cell.cast(pl.String).cast(pl.Float64).fill_nan(None))
    return (cell.dt.date() if column.dtype == pl.Datetime else cell).cast(pl.String)


def _long(dimensions: Dimensions, values: pl.Series) -> pl.DataFrame:
    """In both formats, the last dimension changes fastest."""
    position, columns, run = pl.int_range(len(values), eager=True), [], len(values)
    for index, members in enumerate(dimensions.values()):
        run //= len(members)
        texts = pl.Series(str(index), members, pl.String)
        columns.append(texts.gather(position // run % len(members)))
    return pl.DataFrame([*columns, values.alias("value")])


def _size(dimensions: Dimensions) -> int:
    size = math.prod(map(len, dimensions.values()))
    check_size(size, len(dimensions) + 1)
    if not size:
        raise UnusableError("it holds no values")
    return size


def _cube(
    document: Document,
    dimensions: Dimensions,
    values: pl.Series,
    units: Mapping[str, str],
    titles: Sequence[str],
    notes: Sequence[str],
    sheet: str = "",
) -> Table:
    """`units` are by the label of a measure."""
    if len(values) != (size := _size(dimensions)):
        raise ValueError(f"it has {len(values):,} values where its variables call for {size:,}")
    columns, header = _long(dimensions, values), [*dimensions, "obs_value"]
    for index, members in enumerate(dimensions.values()):
        if units and units.keys() <= set(members):
            unit = pl.col(str(index)).replace_strict(units, default="", return_dtype=pl.String)
            columns, header = columns.with_columns(unit=unit), [*header, "unit"]
            break
    table = _table(document, columns, header, titles, notes, sheet)
    table.is_cube = True
    return table


def _json_stat(document: Document) -> list[Table] | None:
    text = decoded(document)
    if '"dimension"' not in text:
        return None
    content = json.loads(text)
    bundle = {"": content} if "dimension" in content else content
    datasets = {k: v for k, v in bundle.items() if isinstance(v, dict) and "dimension" in v}
    is_alone = len(datasets) == 1
    return [_dataset(document, v, "" if is_alone else k) for k, v in datasets.items()] or None


def _dataset(document: Document, dataset: dict[str, Any], sheet: str) -> Table:
    described = dataset["dimension"]
    roles = dataset.get("role") or described.get("role") or {}
    names = {"time": "time", "geo": "region", "metric": "contents"}
    by_role = {key: names[role] for role in names for key in roles.get(role) or []}
    dimensions, units, notes = {}, {}, list(dataset.get("note", []))
    for key in dataset.get("id") or described["id"]:
        category = described[key]["category"]
        index, texts = category.get("index") or list(category["label"]), category.get("label", {})
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        name = by_role.get(key) or str(described[key].get("label", key))
        dimensions[str(key) if name in dimensions else name] = [str(texts.get(c, c)) for c in codes]
        for code, unit in category.get("unit", {}).items():
            units[str(texts.get(code, code))] = str(unit.get("label") or unit.get("base") or "")
        notes += described[key].get("extension", {}).get("refperiod", {}).values()
    values, size = dataset["value"], _size(dimensions)
    if isinstance(values, dict):  # only the cells that have one
        values = [values.get(str(position)) for position in range(size)]
    texts = pl.Series([_json_text(value) for value in values], dtype=pl.String)
    titles = [str(dataset.get("label", ""))]
    return _cube(document, dimensions, texts, units, titles, list(map(str, notes)), sheet)


def _json_text(value: object) -> str:
    return "" if value is None else re.sub(r"(\.\d{3})$", r"\g<1>0", str(value))


def _pc_axis(document: Document) -> Table:
    declared = re.search(r'CODEPAGE\s*=\s*"([\w-]+)"', decoded(document, 2000))
    text, position = decoded(document, encoding=declared and declared[1]), 0
    entries: dict[str, dict[str, list[str]]] = {}
    while (entry := _PX_ENTRY.match(text, position)) and entry[1] != "DATA":
        value = _PX_VALUE.match(text, entry.end())
        if value is None:
            raise ValueError(f"{entry[1]} has no end")
        if not entry[2]:  # else a translation
            texts = re.findall(r'"([^"]*)"', re.sub(r'"\s*\n\s*"', "", value[1]))
            entries.setdefault(entry[1], {})[(entry[3] or "").strip('()"')] = texts
        position = value.end()
    if entry is None or not text.rstrip("\x1a\0 \t\r\n").endswith(";"):
        raise ValueError("its DATA is missing or has no end")
    if "KEYS" in entries:
        raise UnusableError("it is PC-Axis with KEYS; export it as plain PC-Axis or as CSV")

    def texts_of(keyword: str) -> list[str]:
        return [text for texts in entries.get(keyword, {}).values() for text in texts]

    contents = texts_of("CONTVARIABLE")
    dimensions = {
        "contents" if name in contents else name: _px_members(entries, name)
        for name in [*texts_of("STUB"), *texts_of("HEADING")]
    }
    cells = re.findall(r'[^\s,;"\x1a]+', text[entry.end() :])
    values = pl.Series(cells, dtype=pl.String).str.replace(r"(\.[0-9]{3})$", "${1}0")
    units = {name: "".join(unit) for name, unit in entries.get("UNITS", {}).items()}
    titles = [*(texts_of("TITLE") or texts_of("CONTENTS"))]
    titles.append("" if len(units) > 1 else units.get("", ""))
    units.pop("", None)
    return _cube(document, dimensions, values, units, titles, texts_of("REFPERIOD"))


def _px_members(entries: Mapping[str, Mapping[str, list[str]]], name: str) -> list[str]:
    if name not in entries.get("VALUES", {}):
        raise ValueError(f"{quoted(name)} has no VALUES")
    return entries["VALUES"][name]
