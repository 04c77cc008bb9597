"""The UN's World Population Prospects 2024. It needs no account; each file holds every country."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from cohortcast.warehouse.areas import Area
from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.reply import Reply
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

# The UN corrected these countries in an archive of their own, and left the files above unchanged.
CORRECTED = {"TGO": "19 January 2026"}
UPDATE = "WPP2024_CSV_files_update.zip"
UPDATE_FILES = (
    "WPP2024_Demographic_Indicators_Medium_Update.csv",
    "WPP2024_Population1JanuaryBySingleAgeSex_Medium_Update.csv",
    "WPP2024_DeathsBySingleAgeSex_Medium_Update.csv",
    "WPP2024_Fertility_by_Age1_Medium_Update.csv",
)


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    client = connect(SERVICE)
    corrected = [area for area in areas if area.geo in CORRECTED]
    others = [area for area in areas if area.geo not in CORRECTED]
    archive = cache(partial(_update, client, corrected))
    return [
        *_files(UPDATE_FILES, corrected, lambda name: _member(archive(), name)),
        *_files(FILES, others, partial(_fetch, client, others)),
    ]


def _files(
    names: Sequence[str], areas: Sequence[Area], fetch: Callable[[str], Delivery]
) -> list[Wanted]:
    geos = tuple(area.geo for area in areas)
    return [
        Wanted(
            name,
            ", ".join(geos),
            SERVICE,
            partial(fetch, name),
            is_essential=True,
            is_final=name in FILES[1:],
            selection=geos,
        )
        for name in names
        if areas
    ]


def _update(client: Client, areas: Sequence[Area]) -> Delivery:
    for area in areas:
        client.listener.warn(
            f"The UN corrected {area} on {CORRECTED[area.geo]}. Its figures are taken from "
            f"{UPDATE}, and differ from those in the main files."
        )
    url = client.url(f"../{UPDATE}")
    reply = client.fetch(url)
    if reply.status != 200 or not reply.is_zip:
        raise reply.unexpected("an archive")
    return Delivery(url, reply)


def _member(archive: Delivery, name: str) -> Delivery:
    return Delivery(archive.url, _table(archive.reply.member(name)))


def _table(reply: Reply) -> Reply:
    if reply.status != 200 or reply.is_markup or "ISO3_code" not in reply.first_line:
        raise reply.unexpected("a table")
    return reply


def _fetch(client: Client, areas: Sequence[Area], name: str) -> Delivery:
    url = client.url(name)
    reply = _table(client.fetch(url))
    if name == FILES[0]:
        for area in areas:
            if not (reply.contains(f",{area.geo},") or reply.contains(f',"{area.geo}",')):
                raise UserError(f"The UN's files do not hold {area}. Name a whole country.")
    return Delivery(url, reply)
