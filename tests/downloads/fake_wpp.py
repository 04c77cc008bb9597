"""A stand-in for the UN's file server: the documented protocol and layout, made-up data."""

import gzip
import io
import zipfile
from functools import cache

from downloads.country import fertility, history, up_to
from downloads.loopback import Answer, Server

_WPP_COLUMNS = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,"
    "Location,VarID,Variant,Time"
)
_WPP_PLACES = (
    "1,900,,,,1,1,World,0,World",
    "33,404,,KEN,KE,404,4,Country/Area,910,Kenya",
    "260,604,,PER,PE,604,4,Country/Area,931,Peru",
    "80,768,,TGO,TG,768,4,Country/Area,914,Togo",
)
UPDATED = (
    "Demographic_Indicators",
    "PopulationBySingleAgeSex",
    "Population1JanuaryBySingleAgeSex",
    "Fertility_by_Age1",
    "DeathsBySingleAgeSex",
)


def _wpp_rows(name, year, accounts):
    """The file's own columns, then its rows for one year."""
    by_age = "MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan"
    if "Indicators" in name:
        girls, boys = accounts.births.sum(axis=1)
        yield "TPopulation1Jan,Births,SRB"
        yield f"{accounts.start.sum() / 1e3},{(girls + boys) / 1e3},{100 * boys / girls:.1f}"
    elif "Fertility" in name:
        rates, births = fertility(accounts), accounts.births.sum(axis=0)
        yield f"{by_age},ASFR,PASFR,Births"
        for age in range(15, 50):
            values = f"{1e3 * rates[age]:.3f},{100 * rates[age] / rates.sum():.3f}"
            yield f"{year}.5,{age},{age},1,{values},{births[age] / 1e3}"
    else:
        what, counts = ("Pop", accounts.start) if "Pop" in name else ("Death", accounts.deaths)
        yield f"{by_age},{what}Male,{what}Female,{what}Total"
        moment = year if what == "Pop" else year + 0.5
        for age, (f, m) in enumerate(zip(*(up_to(sex, 100) for sex in counts), strict=True)):
            group = "100+,100,-1" if age == 100 else f"{age},{age},1"
            yield f"{moment},{group},{m / 1e3},{f / 1e3},{(f + m) / 1e3}"


@cache
def wpp_table(name: str) -> bytes:
    """Gzip in two members, the header and the rows."""
    lines = []
    for year, accounts in history(1).items():
        columns, *rows = _wpp_rows(name, year, accounts)
        lines += [f"{place},2,Medium,{year},{row}\n" for place in _WPP_PLACES for row in rows]
    members = (f"\ufeff{_WPP_COLUMNS},{columns}\n", "".join(lines))
    return b"".join(gzip.compress(member.encode(), compresslevel=1, mtime=0) for member in members)


def updated_table(name: str) -> bytes:
    """Togo alone, whose 2023 turns out to be like the made-up country's 1984."""
    columns, *rows = _wpp_rows(name, 2023, history(40)[1984])
    lines = [f"{_WPP_PLACES[-1]},2,Medium,2023,{row}\n" for row in rows]
    return f"\ufeff{_WPP_COLUMNS},{columns}\n{''.join(lines)}".encode()


def update_archive(tables=UPDATED) -> Answer:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for table in tables:
            archive.writestr(f"WPP2024_{table}_Medium_Update.csv", updated_table(table))
    return Answer(buffer.getvalue())


def serve_wpp(server: Server) -> None:
    server.route(r"^/WPP2024_CSV_files_update\.zip$", lambda _: update_archive())
    server.route(r"^/wpp/(WPP2024_.+\.csv\.gz)$", lambda _, name: Answer(wpp_table(name)))
