"""The UN's World Population Prospects."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.wpp import reader

PUBLISHER = Publisher(
    name="wpp",
    title="United Nations",
    licence="CC BY 3.0 IGO",
    credit="United Nations, Department of Economic and Social Affairs, Population Division: "
    "World Population Prospects",
    rank=7,
    tables={"wpp": "sex varchar, age varchar"},
    readers=(reader.read,),
    reads_in_blocks=True,
)
