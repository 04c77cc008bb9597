"""The OECD."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.oecd import reader

PUBLISHER = Publisher(
    name="oecd",
    title="OECD",
    licence="Reuse with credit",
    credit="OECD; own calculation",
    rank=6,
    tables={"oecd": "flag varchar"},
    readers=(reader.read,),
)
