"""The Human Mortality and Human Fertility Databases. Each needs a free account of its own."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from html.parser import HTMLParser
from urllib.parse import unquote

from cohortcast.warehouse.areas import Area
from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.reply import RefusedError, Reply
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError

HMD = Service(
    "HMD", "https://www.mortality.org/", "Human Mortality Database, CC BY 4.0", has_login=True
)
HFD = Service(
    "HFD", "https://www.humanfertility.org/", "Human Fertility Database, CC BY 4.0", has_login=True
)

MORTALITY_ITEMS = ("Population", "Deaths_1x1", "Exposures_1x1", "Births")
FERTILITY_ITEMS = ("birthsRR", "exposRR", "asfrRR")

_NOT_ISO_CODES = {
    "DEU": "DEUTNP",
    "DEU-W": "DEUTW",
    "DEU-E": "DEUTE",
    "FRA": "FRATNP",
    "FRA-CIV": "FRACNP",
    "GBR": "GBR_NP",
    "GBR-EW": "GBRTENW",
    "GBR-SCT": "GBR_SCO",
    "GBR-EW-CIV": "GBRCENW",
    "GBR-NIR": "GBR_NIR",
    "NZL": "NZL_NP",
    "NZL-MA": "NZL_MA",
    "NZL-NM": "NZL_NM",
}
# The HMD's Germany starts in 1990; the years before are the sum of its parts.
_EARLIER_PARTS = {"DEU": ("DEU-W", "DEU-E")}
_TOKEN = "__RequestVerificationToken"


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    asked = {area.geo: area.geo for area in areas}
    # Each population, with the area for whose sake it is fetched.
    purposes = asked | {
        part: geo for geo in asked for part in _EARLIER_PARTS.get(geo, ()) if part not in asked
    }
    client = connect(HMD)
    session = _session(client)

    def fetch(code: str, item: str) -> Delivery:
        return _table(session(), f"hmd.v6/{code}/STATS/{item}.txt")

    files = [
        Wanted(
            f"{_code(geo)}.{item}.txt",
            area,
            HMD,
            partial(fetch, _code(geo), item),
            is_essential=geo in asked and item != "Births",
        )
        for geo, area in purposes.items()
        for item in MORTALITY_ITEMS
    ]
    if HFD.setting("USERNAME") or HFD.setting("PASSWORD"):
        return files + _fertility_files(_session(connect(HFD)), purposes)
    client.listener.warn(
        f"Fertility is left out, and a forecast needs it. Set {_variables(HFD)}, "
        "or take it from `eurostat` or `wpp`."
    )
    return files


def _code(geo: str) -> str:
    return _NOT_ISO_CODES.get(geo, geo)


def _fertility_files(session: Callable[[], Client], purposes: dict[str, str]) -> list[Wanted]:
    release = cache(lambda code: _latest_release(session(), code))

    def fetch(code: str, item: str) -> Delivery:
        return _table(session(), f"Files/{code}/{release(code)}/{code}{item}.txt")

    return [
        Wanted(f"{_code(geo)}{item}.txt", area, HFD, partial(fetch, _code(geo), item))
        for geo, area in purposes.items()
        for item in FERTILITY_ITEMS
    ]


def _latest_release(client: Client, code: str) -> str:
    """The date in the addresses of a country's files, which only its page tells."""
    page = client.fetch(client.url("Country/Country", {"cntr": code}))
    dates = re.findall(rf"{code}[/\\](\d{{8}})[/\\]", unquote(page.text()))
    if not dates:
        raise RefusedError(f"the HFD lists no files for {code}")
    return str(max(dates))


def _session(client: Client) -> Callable[[], Client]:
    """Logs in when the first file is fetched, so that one site cannot hold up the other."""
    service = client.service
    username, password = service.setting("USERNAME"), service.setting("PASSWORD")
    if not (username and password):
        raise UserError(
            f"The {service.name} needs a free account at {service.default_url}. "
            f"Set {_variables(service)}."
        )
    client.secrets = [username, password]
    return cache(partial(_log_in, client, {"Email": username, "Password": password}))


def _log_in(client: Client, account: dict[str, str]) -> Client:
    service, url = client.service, client.url("Account/Login")
    try:
        page = client.fetch(url)
        if _TOKEN not in (fields := _form_fields(page)):
            raise page.unexpected("the login form")
        answer = client.fetch(url, account | {_TOKEN: fields[_TOKEN]})
    except RefusedError as error:
        raise UserError(f"The login at the {service.name} failed: {error}.") from None
    if answer.status != 200 or _is_login_page(answer):
        raise _login_failure(service)
    return client


def _table(client: Client, path: str) -> Delivery:
    url = client.url(f"File/GetDocument/{path}")
    reply = client.fetch(url, is_whole=lambda reply: not _is_table(reply) or _ends_well(reply))
    if _is_login_page(reply):
        raise _login_failure(client.service)
    if not _is_table(reply):
        raise reply.unexpected("a table")
    return Delivery(url, reply)


def _is_table(reply: Reply) -> bool:
    has_header = re.search(r"^\s*Year\s", reply.text(4096), re.MULTILINE)
    return reply.status == 200 and not reply.is_markup and has_header is not None


def _ends_well(reply: Reply) -> bool:
    """Whether the last row is complete and, in a table by age, that of the oldest age."""
    rows = [line.split() for line in reply.text().splitlines() if line.strip()]
    header = next(row for row in rows if row[0] == "Year")
    if rows[-1] is header or len(rows[-1]) != len(header):
        return False
    return "Age" not in header or rows[-1][header.index("Age")].rstrip("+") in ("55", "110")


def _is_login_page(reply: Reply) -> bool:
    return "Password" in _form_fields(reply)


def _login_failure(service: Service) -> UserError:
    return UserError(
        f"The {service.name} did not accept the login. Check {_variables(service)}, and log in "
        "once with a browser in case there are new terms to accept."
    )


def _variables(service: Service) -> str:
    return f"{service.variable('USERNAME')} and {service.variable('PASSWORD')}"


def _form_fields(reply: Reply) -> dict[str | None, str]:
    fields = {}

    class Inputs(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            if tag == "input":
                fields[dict(attrs).get("name")] = dict(attrs).get("value") or ""

    if reply.is_markup:
        Inputs().feed(reply.text())
    return fields
