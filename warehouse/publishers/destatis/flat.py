"""GENESIS flat files (ffcsv): a row per value since 2024, a column per measure before."""

import re

import polars as pl

from cohortcast.warehouse.publishers.destatis import vocabulary
from cohortcast.warehouse.publishers.destatis.cube import Cube
from cohortcast.warehouse.publishers.destatis.districts import DISTRICT
from cohortcast.warehouse.reading.base import UnusableError, translate
from cohortcast.warehouse.reading.numbers import Mark
from cohortcast.warehouse.reading.table import Row, Table

COLUMNS = {
    "statistic": r"statistics_code|statistik_code",
    "time_name": r"time_label|zeit_label",
    "label_time": r"time|zeit",
    r"variable_\1": r"(\d+)_(?:variable|merkmal)_label",
    r"key_\1": r"(\d+)_(?:variable_attribute|auspraegung)_code",
    r"label_\1": r"(\d+)_(?:variable_attribute|auspraegung)_label",
    "text": "value",
    "flag": "value_q",
    "label_unit": "value_unit",
    "measure_code": "value_variable_code",
    "label_measure": "value_variable_label",
}


def read(table: Table) -> Cube | None:
    header = table.find_header(lambda names: {"statistics_code", "statistik_code"} & set(names))
    if header is None:
        return None
    columns = {
        found.expand(alias): index
        for index, name in enumerate(header.names)
        for alias, pattern in COLUMNS.items()
        if (found := re.fullmatch(pattern, name))
    }
    if "label_time" not in columns:
        raise UnusableError("it is a GENESIS flat file without the column of time")
    cells = _one_value_a_row(table, header, columns)
    if cells.is_empty():
        raise table.damaged(header.line, "no rows follow the header")
    statistics = cells["statistic"].unique(maintain_order=True)
    table.refuse(
        cells, pl.col("statistic") != statistics[0], "the statistic changes to {statistic}"
    )
    names = (
        cells.select("statistic", "^(variable_.*|time_name)$").unique(maintain_order=True).rows()
    )
    title = ", ".join(dict.fromkeys(name for row in names for name in row[1:]))
    by_code = translate(cells, "measure_code", vocabulary.MEASURE_CODES.get)
    cells = cells.with_columns(label_measure=pl.coalesce(by_code, "label_measure"))
    mark: Mark = "," if re.search(r"\b(Jahr|Stichtag)", title) else "."
    described = cells.select("line", "text", "flag", "^label_.*$")
    for key in cells.select("^key_.*$"):
        name = key.name.replace("key", "label")
        if name in described.columns and key.str.contains(DISTRICT).any():
            described.insert_column(described.columns.index(name), key.alias(f"label_{key.name}"))
    return Cube(described, statistics[0], title, mark)


def _one_value_a_row(table: Table, header: Row, columns: dict[str, int]) -> pl.DataFrame:
    if {"text", "measure_code", "label_measure"} <= columns.keys():
        frame = table.frame(header, columns)
        return frame if "flag" in columns else frame.with_columns(flag=pl.lit(""))
    # Columns are named CODE__Label__Unit, each perhaps followed by its quality column.
    measures = {
        index: [part.replace("_", " ") for part in name.split("__")]
        for index, name in enumerate(header.cells)
        if name.count("__") == 2 and not name.lower().endswith("__q")
    }
    if not measures:
        raise UnusableError("it is a GENESIS flat file without a column of values")
    flags = {
        i: i + 1 for i in measures if "".join(header.cells[i + 1 : i + 2]).lower().endswith("__q")
    }
    keys = {name: index for name, index in columns.items() if name not in {"text", "flag"}}
    frame = table.frame(header, keys | {str(i): i for i in (*measures, *flags.values())})
    return pl.concat(
        frame.select("line", *keys, text=str(index)).with_columns(
            flag=frame[str(flags[index])] if index in flags else pl.lit(""),
            measure_code=pl.lit(code),
            label_measure=pl.lit(label),
            label_unit=pl.lit(unit),
        )
        for index, (code, label, unit) in measures.items()
    )
