"""A stand-in for Eurostat: the documented protocol and layout, made-up data."""

import gzip
from functools import cache

from downloads.country import fertility, history, up_to
from downloads.loopback import Answer, Server

DIMENSIONS = {
    "demo_pjan": "freq unit age sex geo",
    "demo_magec": "freq unit sex age geo",
    "demo_frate": "freq unit age agedef geo",
    "demo_fasec": "freq unit age sex geo",
    "migr_imm8": "freq agedef age unit sex geo",
    "migr_emi2": "freq age agedef unit sex geo",
    "migr_imm1ctz": "freq citizen agedef age unit sex geo",
    "migr_emi1ctz": "freq citizen agedef age unit sex geo",
    "lfsa_ergan": "freq unit sex age citizen geo",
    "demo_r_d2jan": "freq unit sex age geo",
    "demo_r_magec": "freq unit sex age geo",
    "demo_r_fagec": "freq unit age geo",
    "demo_r_pjangrp3": "freq sex unit age geo",
    "demo_r_magec3": "freq sex unit age geo",
    "demo_r_fagec3": "freq age unit geo",
}


def soap(content: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<env:Envelope xmlns:env="http://schemas.xmlsoap.org/soap/envelope/" xmlns:n="urn:estat">'
        f"<env:Body>{content}</env:Body></env:Envelope>"
    )


def fault(code: int, reason: str, status: int = 200) -> Answer:
    return Answer(
        '<S:Fault xmlns:S="http://schemas.xmlsoap.org/soap/envelope/">'
        f"<faultcode>{code}</faultcode><faultstring>{reason}</faultstring></S:Fault>",
        status,
    )


def structure(dimensions: list[str]) -> Answer:
    listed = [f'<s:Dimension id="{d}" position="{n}"/>' for n, d in enumerate(dimensions, 1)]
    return Answer(
        '<m:Structure xmlns:m="urn:message" xmlns:s="urn:structure"><s:DimensionList>'
        f'{"".join(reversed(listed))}<s:TimeDimension id="TIME_PERIOD"/>'
        "</s:DimensionList></m:Structure>"
    )


def constraint(geos) -> Answer:
    values = "".join(f"<c:Value>{geo}</c:Value>" for geo in geos)
    return Answer(
        '<m:Structure xmlns:m="urn:message" xmlns:c="urn:common"><m:CubeRegion include="true">'
        '<c:KeyValue id="unit"><c:Value>NL99</c:Value></c:KeyValue>'
        f'<c:KeyValue id="geo">{values}</c:KeyValue></m:CubeRegion></m:Structure>'
    )


def _eurostat_cells(dataset, accounts):
    """(sex, age code, value) of one year."""
    top = "Y_GE100" if dataset.startswith("migr") else "Y_OPEN"
    ages = ["Y_LT1", *(f"Y{age}" for age in range(1, 100)), top]
    if dataset == "demo_frate":
        rates = fertility(accounts)
        yield from ((None, ages[age], round(rates[age], 5)) for age in range(15, 50))
        yield None, "Y25-29", round(rates[25:30].mean(), 5)
        yield None, "TOTAL", round(rates.sum(), 5)
        return
    counts = {
        "demo_pjan": accounts.start,
        "demo_magec": accounts.deaths,
        "demo_fasec": accounts.births,
        "demo_r_d2jan": accounts.start,
        "demo_r_magec": accounts.deaths,
        "demo_r_fagec": accounts.births,
        "demo_r_pjangrp3": accounts.start,
        "demo_r_magec3": accounts.deaths,
        "demo_r_fagec3": accounts.births,
        "migr_imm8": accounts.immigrants.sum(axis=0),
        "migr_emi2": accounts.emigrants.sum(axis=0),
    }[dataset]
    shown = slice(15, 50) if dataset == "demo_fasec" or "fagec" in dataset else slice(None)
    for sex, values in zip("FMT", [*counts, counts.sum(axis=0)], strict=True):
        if sex != "T" and "sex" not in DIMENSIONS[dataset]:
            continue
        yield sex, "TOTAL", values.sum()
        if dataset.endswith("3"):
            starts = range(15, 50, 5) if "fagec" in dataset else range(0, 90, 5)
            for age in starts:
                yield sex, f"Y{age}-{age + 4}" if age else "Y_LT5", values[age : age + 5].sum()
            yield sex, f"Y_GE{starts.stop}", values[starts.stop :].sum()
            continue
        yield from (
            (sex, *cell) for cell in list(zip(ages, up_to(values, 100), strict=True))[shown]
        )


@cache
def eurostat_table(dataset: str, geo: str, years: int = 1) -> bytes:
    names = DIMENSIONS[dataset].split()
    agedef = "REACH" if dataset.startswith("migr") else "COMPLET"
    lines = [f"DATAFLOW,LAST UPDATE,{','.join(names)},TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"]
    for year, accounts in history(years).items():
        for sex, age, value in _eurostat_cells(dataset, accounts):
            codes = {
                "freq": "A",
                "unit": "NR",
                "age": age,
                "sex": sex,
                "agedef": agedef,
                "geo": geo,
            }
            key = ",".join(codes[name] for name in names)
            lines.append(f"ESTAT:{dataset.upper()}(1.0),29/05/26 23:00:00,{key},{year},{value},,")
    return gzip.compress("\r\n".join([*lines, ""]).encode(), compresslevel=1, mtime=0)


def lines(table: bytes) -> list[bytes]:
    return gzip.decompress(table).splitlines(keepends=True)


def serve_eurostat(
    server: Server, geos=("DE", "DE_TOT", "NL", "EL"), years=1, most_years=100, starts=None
) -> None:
    """It has nothing by citizenship, and no employment rates.

    It sends at most `most_years` at once. `starts` has first years by data set and area.
    """

    def data(request, dataset, key):
        codes = dict(zip(DIMENSIONS[dataset].split(), key.split("."), strict=True))
        asked = codes["geo"].split("+")
        if not set(asked) <= set(geos) or "citizen" in codes:
            return fault(100, "NO_RESULTS", 404)
        fields = dict(request.fields)
        first, last = int(fields.pop("startPeriod", 0)), int(fields.pop("endPeriod", 9999))
        if fields != {"format": "SDMX-CSV", "compressed": "true"}:
            return fault(140, "Bad syntax", 400)
        first = max(first, (starts or {}).get((dataset, asked[0]), 0))
        served = [year for year in history(years) if first <= year <= last]
        if len(served) > most_years:
            return fault(413, "EXTRACTION_TOO_BIG", 413)
        if not served:
            return fault(100, "NO_RESULTS", 404)
        tables = [lines(eurostat_table(dataset, geo, years)) for geo in asked]
        rows = [row for table in tables for row in table[1:] if int(row.split(b",")[-4]) in served]
        return Answer(gzip.compress(b"".join([tables[0][0], *rows]), compresslevel=1, mtime=0))

    server.route(r"^/eurostat/sdmx/2\.1/contentconstraint/ESTAT/", constraint(geos))
    server.route(r"^/eurostat/sdmx/2\.1/data/(\w+)/(.*)", data)
    server.route(
        r"^/eurostat/sdmx/2\.1/datastructure/ESTAT/([A-Z0-9_]+)$",
        lambda request, dataset: structure(DIMENSIONS[dataset.lower()].split()),
    )
