"""Eurostat."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.eurostat import reader, spreadsheet

PUBLISHER = Publisher(
    name="eurostat",
    title="Eurostat",
    licence="CC BY 4.0",
    credit="Eurostat; own calculation",
    rank=5,
    # `series` is the code of the data set. Germany keeps its two codes, DE and DE_TOT.
    tables={
        "eurostat": "sex varchar, age varchar, agedef varchar, citizenship varchar, flag varchar"
    },
    readers=(reader.read,),
    join_sheets=spreadsheet.joined,
)
