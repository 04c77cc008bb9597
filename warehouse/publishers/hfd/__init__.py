"""The Human Fertility Database, whose files have the HMD's layout and are read with those."""

from cohortcast.warehouse.publishers import Publisher

PUBLISHER = Publisher(
    name="hfd",
    title="Human Fertility Database",
    licence="CC BY 4.0",
    credit="Human Fertility Database. Max Planck Institute for Demographic Research and "
    "Vienna Institute of Demography, www.humanfertility.org",
    rank=3,
    # `age_column` is `age` (completed) or `ardy` (reached during the year).
    tables={"hfd": "age varchar, age_column varchar"},
    readers=(),
)
