"""Which Eurostat data set a file holds. A bulk file does not say so itself."""

import re

import polars as pl

from cohortcast.warehouse.publishers.eurostat.extract import Extract
from cohortcast.warehouse.reading import codes
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.table import Table

CODE = re.compile(r"(?:demo|migr|lfs[aiqo]|proj|hlth|cens|nama|ilc|educ|urb)(?:_[a-z0-9]+)+")
PROJECTION = re.compile(r"proj_\d\dnp(?![a-z])")
# The order of the dimensions in bulk files, where no other data set of ours shares it.
ORDERS = {
    "agedef age unit sex geo": "migr_imm8",
    "age agedef unit sex geo": "migr_emi2",
    "unit age agedef geo": "demo_frate",
    "unit age sex geo": "demo_pjan",
}


def measure(dataset: str) -> str:
    return codes.seed("eurostat_datasets")[dataset]


def variant(label: str) -> str:
    return "BSL" if label.lower().startswith("baseline") else label


def identify(table: Table, extract: Extract) -> str | None:
    """None if it only shares Eurostat's column names, or if the user gives its measure."""
    known = codes.seed("eurostat_datasets")
    dataset = extract.dataset or _in_name(table) or _by_order(table, extract.cells)
    if dataset in known:
        return dataset
    if projection := PROJECTION.match(dataset or ""):
        return projection[0]
    is_own = bool({"by_freq", "by_unit", "by_agedef"} & set(extract.cells.columns))
    if dataset is None and (table.hints.measure or not is_own):
        return None
    if "by_age" not in extract.cells.columns:
        raise UnusableError(
            f"it is Eurostat's {dataset or 'data'} without detail by age; a forecast needs "
            "demo_pjan, demo_magec and demo_frate"
        )
    if dataset is None:
        raise UnusableError(
            "it is a Eurostat table, but neither its content nor its name says of which data "
            f"set; put the code into the file's name, one of {', '.join(known)}"
        )
    raise UnusableError(f"it is Eurostat's {dataset}; those read are {', '.join(known)}")


def _in_name(table: Table) -> str | None:
    """A known code in the file's name, address or folder, else any code in its name."""
    document = table.document
    in_name = CODE.findall(document.base_name.lower())
    for found in in_name or CODE.findall(f"{document.name} {document.url}".lower())[::-1]:
        for code in codes.seed("eurostat_datasets"):
            if f"{found}_".startswith(f"{code}_"):
                return code
    return next(iter(in_name), None)


def _by_order(table: Table, cells: pl.DataFrame) -> str | None:
    names = [name.removeprefix("by_") for name in cells.select("^by_.*$").columns]
    dataset = ORDERS.get(" ".join(name for name in names if name not in {"freq", "time"}))
    # Births by age and sex have the same order as the population, but no open age class.
    if dataset is None or (dataset == "demo_pjan" and "Y_OPEN" not in cells["by_age"]):
        return None
    table.note(f"its name gives no data set; by the order of its dimensions it is {dataset}")
    return dataset
