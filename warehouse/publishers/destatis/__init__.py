"""Destatis and its database GENESIS."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.destatis import reader

PUBLISHER = Publisher(
    name="destatis",
    title="Statistisches Bundesamt (Destatis)",
    licence="dl-de/by-2-0",
    credit="Statistisches Bundesamt (Destatis), GENESIS-Online; Datenlizenz Deutschland "
    "by-2-0; own calculation",
    rank=4,
    # `day` is a stock's reference day as MM-DD. `scale` turns the value into persons or a
    # fraction. Rows that differ only in `part` (a month, marital status or birth order) add up to
    # the whole.
    tables={
        "destatis": "day varchar, scale double, sex varchar, age varchar, citizenship "
        "varchar, part varchar, flag varchar"
    },
    readers=(reader.read,),
)
