"""Which of Eurostat's tables a forecast takes. The service needs no account."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from cohortcast.warehouse.areas import Area, find_area
from cohortcast.warehouse.downloads.files import Connect, Delivery, Wanted
from cohortcast.warehouse.downloads.reply import NoDataError, RefusedError, Reply
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.publishers.eurostat.service import Eurostat

SERVICE = Service(
    "Eurostat",
    "https://ec.europa.eu/eurostat/api/dissemination/",
    "Eurostat, CC BY 4.0",
)

ESSENTIAL = {"demo_pjan": "population", "demo_magec": "deaths", "demo_frate": "fertility"}
OPTIONAL = ("demo_fasec", "migr_imm8", "migr_emi2", "lfsa_ergan")
# At about a million cells for a country, these go into the queue.
BY_CITIZENSHIP = ("migr_imm1ctz", "migr_emi1ctz")
# Population, deaths and births, by the level of the regions.
BY_REGION = {
    2: ("demo_r_d2jan", "demo_r_magec", "demo_r_fagec"),
    3: ("demo_r_pjangrp3", "demo_r_magec3", "demo_r_fagec3"),
}

_NOT_ISO_CODES = {"GRC": "EL", "GBR": "UK"}
# Only the demographic tables reach back to these. Up to 1990, DE is West Germany.
_WHOLE_TERRITORY = {"DE": "DE_TOT"}
_EARLIER_PART = {"FR": "FX"}


def wanted(areas: Sequence[Area], connect: Connect) -> list[Wanted]:
    client = connect(SERVICE)
    eurostat = Eurostat(client)
    return [
        file for area in areas for file in _Country(area, eurostat, client.listener.warn).files()
    ]


class _Country:
    def __init__(self, area: Area, eurostat: Eurostat, warn: Callable[[str], None]) -> None:
        code = _NOT_ISO_CODES.get(area.geo, area.two_letter_code)
        if code is None:
            raise UserError(f"Eurostat has no code for {area}. Name a whole country, or try `hmd`.")
        self._area, self._code, self._eurostat, self._warn = area, code, eurostat, warn
        self._first_years: dict[str, int] = {}

    def files(self) -> Iterator[Wanted]:
        code, table = self._code, self._eurostat.table
        for dataset in ESSENTIAL:
            yield self._file(dataset, code, partial(self._essential, dataset), is_essential=True)
            if whole := _WHOLE_TERRITORY.get(code):
                yield self._file(dataset, whole, partial(table, dataset, [whole]))
            if part := _EARLIER_PART.get(code):
                yield self._file(dataset, part, partial(self._earlier, dataset, part))
        for dataset in (*OPTIONAL, *BY_CITIZENSHIP):
            extra = "citizenship" if dataset in BY_CITIZENSHIP else None
            yield self._file(dataset, code, partial(table, dataset, [code]), extra=extra)
        for level, datasets in BY_REGION.items():
            for dataset in datasets:
                fetch = partial(self._regions, dataset, level)
                yield self._file(dataset, code, fetch, extra="regions")

    def _file(
        self,
        dataset: str,
        code: str,
        fetch: Callable[[], Delivery],
        is_essential: bool = False,
        extra: str | None = None,
    ) -> Wanted:
        name = f"eurostat_{dataset}_{code}.csv.gz"
        return Wanted(name, self._area.geo, SERVICE, fetch, is_essential, extra=extra)

    def _essential(self, dataset: str) -> Delivery:
        """Says so if the rates have a shorter history than the population."""
        delivery = self._eurostat.table(dataset, [self._code])
        if first := _first_year_by_age(delivery.reply):
            self._first_years[dataset] = first
            if first > (start := self._first_years.get("demo_pjan", first)):
                self._warn(
                    f"Eurostat has the {ESSENTIAL[dataset]} of {self._area} by age only from "
                    f"{first}, and its population from {start}. A model learns less from a short "
                    "history; `hmd` or `wpp` may have the earlier years."
                )
        return delivery

    def _earlier(self, dataset: str, part: str) -> Delivery:
        delivery = self._eurostat.table(dataset, [part])
        first, own = _first_year_by_age(delivery.reply), self._first_years.get(dataset)
        if first and own and first < own:
            self._warn(
                f"Before {own}, Eurostat has the {ESSENTIAL[dataset]} only of {find_area(part)}, "
                f"from {first}. It is saved too, and loads as an area of its own."
            )
        return delivery

    def _regions(self, dataset: str, level: int) -> Delivery:
        """A NUTS code is the country's, with one more character for each level."""
        pattern = re.compile(rf"{self._code}[0-9A-Z]{{{level}}}")
        codes = sorted(filter(pattern.fullmatch, self._eurostat.codes(dataset)))
        if not codes:
            raise NoDataError(f"it holds no NUTS {level} regions of {self._area}")
        return self._eurostat.table(dataset, codes)


def _first_year_by_age(reply: Reply) -> int | None:
    with reply.open() as stream:
        try:
            years = {
                row.get("TIME_PERIOD") or ""
                for row in csv.DictReader(codecs.iterdecode(stream, "utf-8-sig", "replace"))
                if row.get("OBS_VALUE") and (row.get("age") or "").startswith("Y")
            }
        except csv.Error:
            raise RefusedError("the server sent a table that is no valid CSV") from None
    return min(map(int, filter(str.isdecimal, years)), default=None)
