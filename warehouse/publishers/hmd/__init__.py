"""The Human Mortality Database. Its download also fetches the Human Fertility Database."""

from cohortcast.warehouse.publishers import Publisher
from cohortcast.warehouse.publishers.hmd import reader

PUBLISHER = Publisher(
    name="hmd",
    title="Human Mortality Database",
    licence="CC BY 4.0",
    credit="Human Mortality Database. Max Planck Institute for Demographic Research, "
    "University of California Berkeley and INED, www.mortality.org",
    rank=2,
    # `year_mark` is `-` or `+` where a border change lists a year twice. `cohort` is the year of
    # birth of a Lexis triangle.
    tables={"hmd": "year_mark varchar, sex varchar, age varchar, cohort integer"},
    readers=(reader.read,),
)
