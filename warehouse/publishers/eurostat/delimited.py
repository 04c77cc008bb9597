"""Eurostat's bulk TSV, SDMX-CSV 1 and 2, and the CSV of its former data explorer."""

import re

import polars as pl

from cohortcast.warehouse.publishers.eurostat.extract import (
    DIMENSION_LABELS,
    Extract,
    column,
    dataset_code,
    update_time,
)
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.table import Row, Table

ROLES = {
    "dataset": r"dataflow|structure_id",
    "updated": r"last_update",
    "text": r"obs_value|values?",
    "flag": r"obs_flag|flag_and_footnotes|flags",
}
DIMENSIONS = {f"by_{name}" for name in (*DIMENSION_LABELS, "ord_brth", "isced11")}
IGNORED = r"|structure|structure_name|action|conf_status|obs_status|\w+_label"


def read_bulk(table: Table) -> Extract | None:
    """Keys joined by commas, then a column per year: `unit,age,sex,geo\\TIME_PERIOD  2020`."""
    header = table.find_header(lambda names: _corner(names) is not None)
    corner = header and _corner(header.names)
    if header is None or corner is None:
        return None
    down, _, across = ",".join(header.cells[: corner + 1]).partition("\\")
    dimensions = [column(name) for name in (*down.split(","), across)]
    if len(set(dimensions)) < len(dimensions):
        raise table.damaged(header.line, "a dimension is named twice")
    headings = {str(i): cell for i, cell in enumerate(header.cells) if i > corner and cell}
    keys = {f"key_{index}": index for index in range(corner + 1)}
    batches = table.batches(header, keys | {name: int(name) for name in headings})
    cells = [_unpivot(table, batch, dimensions, headings) for batch in batches]
    return Extract(pl.concat(cells))


def _unpivot(
    table: Table, batch: pl.DataFrame, dimensions: list[str], headings: dict[str, str]
) -> pl.DataFrame:
    *down, across = dimensions
    batch = batch.with_columns(key=pl.concat_str("^key_.*$", separator=","))
    keys = pl.col("key").str.split(",").list
    table.refuse(batch, keys.len() != len(down), "the key {key} does not fit the header")
    wide = batch.select(
        "line", *headings, *(keys.get(i).str.strip_chars().alias(n) for i, n in enumerate(down))
    )
    cells = wide.unpivot(list(headings), index=["line", *down])
    return cells.filter(~pl.col("value").str.starts_with(":")).select(
        "line",
        *down,
        pl.col("variable").replace_strict(headings, return_dtype=pl.String).alias(across),
        text=pl.col("value").str.replace(r" [A-Za-z@ ]+$", ""),
        flag=pl.col("value").str.extract(r" ([A-Za-z@ ]+)$").fill_null(""),
    )


def _corner(names: list[str]) -> int | None:
    """The position of the heading with the backslash."""
    for index, name in enumerate(names[:-1]):
        if re.fullmatch(r"[\w,]+\\\w+", name):
            dimensions = re.split(r"[,\\]", ",".join(names[: index + 1]))
            return index if "geo" in dimensions and any(names[index + 1 :]) else None
    return None


def read_long(table: Table) -> Extract | None:
    """A row per value, with the dimensions' codes, their labels, or both."""
    header = table.find_header(_is_long_header)
    if header is None:
        _refuse_label_file(table)
        return None
    columns = _long_columns(header)
    frame = table.frame(header, columns)
    if frame.is_empty():
        raise table.damaged(header.line, "no rows follow the header")
    if "geo_name" in columns:
        frame = frame.with_columns(by_geo=pl.format("{}:{}", "by_geo", "geo_name"))
    dataset = None
    if "dataset" in columns:
        dataset = dataset_code(frame["dataset"][0])
        is_other = pl.col("dataset") != frame["dataset"][0]
        table.refuse(frame, is_other, "the data set changes to {dataset}", "Use a file for each.")
    stamps = map(update_time, frame["updated"].unique()) if "updated" in columns else ()
    flag = pl.col("flag").str.extract("^([^:]*)") if "flag" in columns else pl.lit("")
    cells = frame.select("line", "^by_.*$", "text", flag=flag)
    return Extract(cells, dataset, max(filter(None, stamps), default=None))


def _is_long_header(names: list[str]) -> bool:
    names = [name.partition(":")[0] for name in names]
    has_values = any(re.fullmatch(ROLES["text"], name) for name in names)
    return has_values and "geo" in names and bool({"time", "time_period"} & set(names))


def _long_columns(header: Row) -> dict[str, int]:
    names = [name.partition(":")[0] for name in header.names]
    # After STRUCTURE_NAME, each column of codes is followed by one of labels.
    first_pair = names.index("structure_name") + 1 if "structure_name" in names else len(names)
    columns: dict[str, int] = {}
    for index, name in enumerate(names):
        is_label = index > first_pair and (index - first_pair) % 2 == 1
        if is_label and names[index - 1] == "geo":
            columns["geo_name"] = index
        if not is_label and not re.fullmatch(IGNORED, name):
            roles = (role for role, pattern in ROLES.items() if re.fullmatch(pattern, name))
            role = next(roles, column(name))
            # What follows the value describes it, and does not tell values apart.
            if "text" not in columns or role in ROLES or role in DIMENSIONS:
                columns.setdefault(role, index)
    if not {"text", "by_geo", "by_time"} <= columns.keys():
        raise UnusableError(
            "its columns of codes and labels do not come in pairs, as Eurostat's do"
        )
    return columns


def _refuse_label_file(table: Table) -> None:
    if table.head and table.head[0].text.lstrip('"').startswith("DATASET:"):
        raise UnusableError(
            "it holds only the labels of a Eurostat download, and no values; those are in the "
            "file ending in _Data.csv"
        )
