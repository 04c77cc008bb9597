"""The user's own tables."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.tidy import projections, reader

PUBLISHER = Publisher(
    name="tidy",
    title="Your own files",
    licence="As their owner gives it",
    credit="Credit whoever published the figures in your files.",
    rank=1,
    tables={
        "tidy": "sex varchar, age varchar, nationality varchar",
        "projections": "projection varchar, sex varchar, age varchar, day varchar, scale double",
    },
    readers=(projections.read, reader.read),
)
