"""Eurostat's SDMX 2.1 service. It needs no account, and queues large requests."""

from collections.abc import Sequence
from functools import cache, partial
from urllib.parse import quote
from xml.etree import ElementTree

from cohortcast.warehouse.areas import Area
from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.reply import RefusedError, Reply
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError

SERVICE = Service(
    "Eurostat",
    "https://ec.europa.eu/eurostat/api/dissemination/",
    "Eurostat, CC BY 4.0",
)

ESSENTIAL = ("demo_pjan", "demo_magec", "demo_frate")
OPTIONAL = ("demo_fasec", "migr_imm8", "migr_emi2", "migr_imm1ctz", "migr_emi1ctz", "lfsa_ergan")

_NOT_ISO_CODES = {"GRC": "EL", "GBR": "UK"}
# Up to 1990, DE is West Germany. Only the demographic tables reach that far back.
_WHOLE_TERRITORY = {"DE": "DE_TOT"}
_NO_DATA_FAULTS = ("100", "150")


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    client = connect(SERVICE)
    dimensions = cache(partial(_dimensions, client))

    def fetch(dataset: str, code: str) -> Delivery:
        key = ".".join(code if name == "geo" else "" for name in dimensions(dataset))
        return _extract(client, dataset, key)

    return [
        Wanted(
            f"eurostat_{dataset}_{code}.csv.gz",
            area.geo,
            SERVICE,
            partial(fetch, dataset, code),
            is_essential=dataset in ESSENTIAL and code not in _WHOLE_TERRITORY.values(),
        )
        for area in areas
        for dataset in (*ESSENTIAL, *OPTIONAL)
        for code in _codes(area, dataset)
    ]


def _codes(area: Area, dataset: str) -> list[str]:
    code = _NOT_ISO_CODES.get(area.geo, area.two_letter_code)
    if code is None:
        raise UserError(f"Eurostat has no code for {area}. Name a whole country, or try `hmd`.")
    if code in _WHOLE_TERRITORY and dataset in ESSENTIAL:
        return [code, _WHOLE_TERRITORY[code]]
    return [code]


def _dimensions(client: Client, dataset: str) -> list[str]:
    """The order of the key, which differs even between sibling tables."""
    reply = client.fetch(client.url(f"sdmx/2.1/datastructure/ESTAT/{dataset.upper()}"))
    found = _message(client, reply).findall(".//{*}DimensionList/{*}Dimension")
    if all(element.get("position", "").isdecimal() for element in found):
        found.sort(key=lambda element: int(element.attrib["position"]))
    names = [element.get("id", "").lower() for element in found]
    if "geo" not in names:
        raise reply.unexpected("the table's structure")
    return names


def _extract(client: Client, dataset: str, key: str) -> Delivery:
    url = client.url(f"sdmx/2.1/data/{dataset}/{key}", {"format": "SDMX-CSV", "compressed": "true"})
    reply = client.fetch(url)
    if job := _message(client, reply).findtext(".//{*}queued/{*}id"):
        reply = _collect(client, dataset, quote(job.strip(), safe=""))
        _message(client, reply)
    if reply.status != 200 or reply.is_markup or "OBS_VALUE" not in reply.first_line:
        raise reply.unexpected("a table")
    if len(reply.text(4096).strip().splitlines()) < 2:
        raise RefusedError("Eurostat has no such data")
    return Delivery(url, reply)


def _collect(client: Client, dataset: str, job: str) -> Reply:
    for _ in client.polls(dataset):
        reply = client.fetch(client.url(f"1.0/async/status/{job}"))
        state = _message(client, reply).findtext(".//{*}status/{*}status", "").strip()
        if state == "AVAILABLE":
            break
        if not state:
            raise reply.unexpected("the state of the queued request")
        if state not in ("SUBMITTED", "PROCESSING"):
            raise RefusedError(f"the queued request ended as {client.quote(state)}")
    return client.fetch(client.url(f"1.0/async/data/{job}"))


def _message(client: Client, reply: Reply) -> ElementTree.Element:
    """The reply as XML, empty if it is none. A fault is raised under any HTTP status."""
    try:
        root = ElementTree.fromstring(reply.text().strip() if reply.is_markup else "<none/>")
    except ElementTree.ParseError:
        return ElementTree.Element("none")
    if (reason := root.findtext(".//{*}faultstring")) is not None:
        code = root.findtext(".//{*}faultcode", "").strip()
        verdict = "Eurostat has no such data" if code in _NO_DATA_FAULTS else "Eurostat refused"
        raise RefusedError(f"{verdict} ({client.quote(f'fault {code}: {reason}')})")
    return root
