"""The protocol of Eurostat's SDMX 2.1 service: keys, faults and the queue."""

from collections.abc import Sequence
from functools import partial
from urllib.parse import quote
from xml.etree import ElementTree

from cohortcast.warehouse.downloads.client import Client
from cohortcast.warehouse.downloads.files import Delivery
from cohortcast.warehouse.downloads.parts import Years, by_years, each_with_data, joined
from cohortcast.warehouse.downloads.reply import NoDataError, RefusedError, Reply, TooLargeError

# Forty regions by sex, single age and 35 years stay under the 500,000 cells that are queued.
CODES_PER_REQUEST = 40
_EARLIEST_YEAR = 1960
_NO_DATA_FAULTS = ("100", "150")
_TOO_LARGE = 413


class Eurostat:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._dimensions: dict[str, list[str]] = {}
        self._codes: dict[str, list[str]] = {}
        client.explain = lambda reply: _fault(_parsed(reply))[1]

    def table(self, dataset: str, codes: Sequence[str]) -> Delivery:
        """All that a data set holds for these areas, in as many requests as it takes."""

        def parts(some: Sequence[str]) -> list[Delivery]:
            key = ".".join("+".join(some) if name == "geo" else "" for name in names)
            return by_years(partial(self._extract, dataset, key), _EARLIEST_YEAR)

        names = self._key_order(dataset)
        if len(codes) <= CODES_PER_REQUEST:
            return joined(parts(codes))
        starts = range(0, len(codes), CODES_PER_REQUEST)
        return joined(each_with_data(parts, (codes[n : n + CODES_PER_REQUEST] for n in starts)))

    def codes(self, dataset: str) -> list[str]:
        """The areas that a data set holds. A request that names any other is refused whole."""
        if dataset not in self._codes:
            reply, message = self._ask(f"sdmx/2.1/contentconstraint/ESTAT/{dataset.upper()}")
            codes = [
                (value.text or "").strip()
                for dimension in message.iterfind(".//{*}KeyValue")
                if dimension.get("id", "").lower() == "geo"
                for value in dimension.iterfind("{*}Value")
            ]
            if not codes:
                raise reply.unexpected("the table's list of areas")
            self._codes[dataset] = codes
        return self._codes[dataset]

    def _key_order(self, dataset: str) -> list[str]:
        """It differs even between sibling tables."""
        if dataset not in self._dimensions:
            reply, message = self._ask(f"sdmx/2.1/datastructure/ESTAT/{dataset.upper()}")
            found = message.findall(".//{*}DimensionList/{*}Dimension")
            if all(element.get("position", "").isdecimal() for element in found):
                found.sort(key=lambda element: int(element.attrib["position"]))
            names = [element.get("id", "").lower() for element in found]
            if "geo" not in names:
                raise reply.unexpected("the table's structure")
            self._dimensions[dataset] = names
        return self._dimensions[dataset]

    def _extract(self, dataset: str, key: str, years: Years) -> Delivery:
        path = f"sdmx/2.1/data/{dataset}/{key}"
        query = {"format": "SDMX-CSV", "compressed": "true"}
        query |= years.fields("startPeriod", "endPeriod")
        reply, message = self._ask(path, query)
        if job := message.findtext(".//{*}queued/{*}id"):
            reply = self._collect(dataset, quote(job.strip(), safe=""))
        if reply.status != 200 or reply.is_markup or "OBS_VALUE" not in reply.first_line:
            raise reply.unexpected("a table")
        if len(reply.text(4096).strip().splitlines()) < 2:
            raise NoDataError("Eurostat has no such data")
        return Delivery(self._client.url(path, query), reply)

    def _collect(self, dataset: str, job: str) -> Reply:
        for _ in self._client.polls(dataset):
            reply, message = self._ask(f"1.0/async/status/{job}")
            state = message.findtext(".//{*}status/{*}status", "").strip()
            if state == "AVAILABLE":
                break
            if not state:
                raise reply.unexpected("the state of the queued request")
            if state not in ("SUBMITTED", "PROCESSING"):
                raise RefusedError(f"the queued request ended as {self._client.quote(state)}")
        return self._ask(f"1.0/async/data/{job}")[0]

    def _ask(
        self, path: str, query: dict[str, str] | None = None
    ) -> tuple[Reply, ElementTree.Element]:
        """The reply, also as XML. A fault is raised under any HTTP status."""
        reply = self._client.fetch(self._client.url(path, query))
        message = _parsed(reply)
        code, fault = _fault(message)
        reason = self._client.quote(fault or f"HTTP status {reply.status}")
        if reply.status == _TOO_LARGE or code == str(_TOO_LARGE) or "EXTRACTION_TOO_BIG" in fault:
            raise TooLargeError(f"Eurostat finds the request too large ({reason})")
        if code in _NO_DATA_FAULTS:
            raise NoDataError(f"Eurostat has no such data ({reason})")
        if fault:
            raise RefusedError(f"Eurostat refused ({reason})")
        return reply, message


def _parsed(reply: Reply) -> ElementTree.Element:
    """The reply as XML, empty if it is none."""
    try:
        return ElementTree.fromstring(reply.text().strip() if reply.is_markup else "<none/>")
    except ElementTree.ParseError:
        return ElementTree.Element("none")


def _fault(message: ElementTree.Element) -> tuple[str, str]:
    """Its code and its description, both empty if the message is no fault."""
    if (reason := message.findtext(".//{*}faultstring")) is None:
        return "", ""
    code = message.findtext(".//{*}faultcode", "").strip()
    return code, f"fault {code}: {reason}"
