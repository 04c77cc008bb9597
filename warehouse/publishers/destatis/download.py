"""GENESIS-Online of the German Federal Statistical Office. It needs a free account."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from cohortcast.warehouse.areas import Area
from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.parts import Years, by_years, joined
from cohortcast.warehouse.downloads.reply import NoDataError, RefusedError, Reply, TooLargeError
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError

SERVICE = Service(
    "Destatis",
    "https://genesis.destatis.de/genesisWS/rest/2020/",
    "Statistisches Bundesamt (Destatis), dl-de/by-2-0",
    has_login=True,
)

# Each table with its first year. Without one, GENESIS sends only the latest years.
ESSENTIAL = {"12613-0003": 1956, "12612-0008": 1972}
OPTIONAL = {
    "12612-0001": 1950,
    "12612-0005": 2009,
    "12711-0006": 2000,
    "12711-0007": 2000,
    "12211-0001": 1991,
}
_POPULATION_TABLES = ("12411-0006", "12411-0007")
_POPULATION_FIRST_YEAR = 1970
_BY_SEX = {"classifyingvariable1": "GES", "classifyingkey1": "GESM,GESW"}

_FORMAT = {
    "area": "all",
    "format": "ffcsv",
    "language": "de",
    "compress": "false",
    "quality": "off",
}
_FINE, _ADJUSTED, _NOT_AUTHORISED, _TOO_LARGE, _JOB_CREATED, _NO_MATCH = 0, 22, 15, 98, 99, 104


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    for area in areas:
        if area.geo != "DEU":
            raise UserError(f"Destatis covers only DEU, not {area}. Try `eurostat` or `wpp`.")
    client = connect(SERVICE)
    client.secret_headers = _credentials()
    client.secrets = list(client.secret_headers.values())
    files = [Wanted("destatis_12411.zip", "DEU", SERVICE, partial(_population, client), True)]
    for table, first_year in (ESSENTIAL | OPTIONAL).items():
        fetch = partial(_table, client, table, first_year)
        files.append(Wanted(f"destatis_{table}.zip", "DEU", SERVICE, fetch, table in ESSENTIAL))
    return files


def _credentials() -> dict[str, str]:
    username, password = SERVICE.setting("USERNAME"), SERVICE.setting("PASSWORD")
    if username and password:
        return {"username": username, "password": password}
    if token := SERVICE.setting("TOKEN"):
        return {"username": token, "password": ""}
    raise UserError(f"Destatis needs a free account at genesis.destatis.de. Set {_variables()}.")


def _variables() -> str:
    username, password, token = map(SERVICE.variable, ("USERNAME", "PASSWORD", "TOKEN"))
    return f"{username} and {password}, or {token}"


def _population(client: Client) -> Delivery:
    """Both tables offer sex as one choice among others, and the choice is not always obeyed."""
    for table in _POPULATION_TABLES:
        try:
            delivery = _table(client, table, _POPULATION_FIRST_YEAR, **_BY_SEX)
            if delivery.reply.contains("GESW"):
                return delivery
            problem = "it came without a breakdown by sex"
        except RefusedError as error:
            problem = str(error)
        client.listener.warn(f"Table {table} is not used: {problem}.")
    raise RefusedError("no table gave the population by age and sex")


def _table(client: Client, table: str, first_year: int, **choices: str) -> Delivery:
    form = {"name": table, "startyear": str(first_year), **_FORMAT, **choices}
    return joined(by_years(partial(_extract, client, form), first_year))


def _extract(client: Client, whole: dict[str, str], years: Years) -> Delivery:
    table, form = whole["name"], whole | years.fields("startyear", "endyear")
    reply, status = _ask(client, "data/tablefile", form | {"job": "false"})
    # A job needs the password. With a token, it would be answered as a failed login.
    if status.get("Code") == _TOO_LARGE and client.secret_headers["password"]:
        reply, status = _ask(client, "data/tablefile", form | {"job": "true"})
    if status.get("Code") == _JOB_CREATED:
        reply, status = _collect(client, table, str(status.get("Content")))
    if reply.status != 200 or not reply.is_zip:
        raise _refusal(client, reply, status)
    return Delivery(client.url("data/tablefile", form), reply)


def _collect(client: Client, table: str, announcement: str) -> tuple[Reply, dict[str, Any]]:
    job = re.search(rf"{table}_\d+", announcement)
    if job is None:
        raise RefusedError(f"Destatis did not name its job ({client.quote(announcement)})")
    for _ in client.polls(table):
        reply, status = _ask(client, "catalogue/results", {"selection": job[0], "area": "user"})
        if _message(reply).get("List"):
            break
        if status.get("Code") not in (_FINE, _ADJUSTED, _NO_MATCH):
            raise _refusal(client, reply, status)
    return _ask(client, "data/resultfile", {"name": job[0], **_FORMAT})


def _ask(client: Client, path: str, form: Mapping[str, str]) -> tuple[Reply, dict[str, Any]]:
    """The reply and its status, which is nested under HTTP 200 and at the top otherwise."""
    reply = client.fetch(client.url(path), form)
    message = _message(reply)
    status = message["Status"] if isinstance(message.get("Status"), dict) else message
    if reply.status == 401 or status.get("Code") == _NOT_AUTHORISED:
        raise UserError(
            f"The login failed: {_refusal(client, reply, status)}. Check {_variables()}."
        )
    return reply, status


def _message(reply: Reply) -> dict[str, Any]:
    try:
        message = json.loads(reply.text())
    except ValueError:
        return {}
    return message if isinstance(message, dict) else {}


def _refusal(client: Client, reply: Reply, status: Mapping[str, Any]) -> RefusedError:
    if "Code" not in status:
        return reply.unexpected("a table")
    reason = client.quote(f"code {status['Code']}: {status.get('Content')}")
    if status["Code"] == _TOO_LARGE:
        return TooLargeError(f"Destatis finds the request too large ({reason})")
    if status["Code"] == _NO_MATCH:
        return NoDataError(f"Destatis has no such data ({reason})")
    return RefusedError(f"Destatis refused ({reason})")
