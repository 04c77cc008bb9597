"""The UN's World Population Prospects 2024. It needs no account; each file holds every country."""

from collections.abc import Sequence
from functools import partial

from cohortcast.warehouse.areas import Area
from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError

SERVICE = Service(
    "WPP",
    "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/",
    "United Nations, World Population Prospects 2024, CC BY 3.0 IGO",
)

# The smallest comes first and is fetched every time, to notice a country that the UN lacks.
FILES = (
    "WPP2024_Demographic_Indicators_Medium.csv.gz",
    "WPP2024_Population1JanuaryBySingleAgeSex_Medium_1950-2023.csv.gz",
    "WPP2024_DeathsBySingleAgeSex_Medium_1950-2023.csv.gz",
    "WPP2024_Fertility_by_Age1.csv.gz",
)


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    client = connect(SERVICE)
    geos = tuple(area.geo for area in areas)
    return [
        Wanted(
            name,
            ", ".join(geos),
            SERVICE,
            partial(_fetch, client, name, areas),
            is_essential=True,
            is_final=name != FILES[0],
            selection=geos,
        )
        for name in FILES
    ]


def _fetch(client: Client, name: str, areas: Sequence[Area]) -> Delivery:
    url = client.url(name)
    reply = client.fetch(url)
    if reply.status != 200 or reply.is_markup or "ISO3_code" not in reply.first_line:
        raise reply.unexpected("a table")
    if name == FILES[0]:
        for area in areas:
            if not (reply.contains(f",{area.geo},") or reply.contains(f',"{area.geo}",')):
                raise UserError(f"The UN's files do not hold {area}. Name a whole country.")
    return Delivery(url, reply)
