"""The user's own tables."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.tidy import projections, reader, regions

PUBLISHER = Publisher(
    name="tidy",
    title="Your own files",
    licence="As their owner gives it",
    credit="Credit whoever published the figures in your files.",
    rank=1,
    tables={
        "tidy": "sex varchar, age varchar, nationality varchar, origin varchar",
        "projections": "projection varchar, sex varchar, age varchar, day varchar, scale double",
        # `series` is the division.
        "regions": "parent varchar, name varchar",
        # `value` is the share of the predecessor that went to the area.
        "predecessors": "predecessor varchar",
    },
    readers=(projections.read, regions.read_regions, regions.read_predecessors, reader.read),
)
