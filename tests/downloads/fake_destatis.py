"""A stand-in for GENESIS-Online: the documented protocol and layout, made-up data."""

import io
import json
import zipfile
from functools import cache

from downloads.country import fertility, history, up_to
from downloads.loopback import PASSWORD, USERNAME, Answer, Server


def genesis_status(code: int, content: str, **more: object) -> Answer:
    return Answer(json.dumps({"Status": {"Code": code, "Content": content, "Type": ""}, **more}))


def _genesis_cells(table, accounts, by_sex):
    """(variables, measure, value) of one year."""
    sexes = ("GES;Geschlecht;GESW;weiblich", "GES;Geschlecht;GESM;männlich")
    if table == "12612-0008":
        for age in range(15, 50):
            rate = f"{1e3 * fertility(accounts)[age]:.1f}".replace(".", ",")
            variable = f"ALTD01;Alter;ALTVOLL{age:03};{age} Jahre"
            yield [variable], "BEV006;Lebendgeborene je 1000 Frauen", rate
        return
    if table == "12612-0001":
        for sex, births in zip(sexes, accounts.births.sum(axis=1), strict=True):
            yield [sex], "BEV001;Lebendgeborene", births
        return
    variable, top, measure, counts = ("ALT013", 85, "BEVSTD;Bevölkerungsstand", accounts.end)
    if table == "12613-0003":
        variable, top, measure, counts = ("ALT100", 100, "BEV002;Gestorbene", accounts.deaths)
    groups = (
        sexes if by_sex else ("NAT;Nationalität;NATD;Deutsche", "NAT;Nationalität;NATA;Ausländer")
    )
    for group, values in zip(groups, counts, strict=True):
        for age, value in enumerate(up_to(values, top)):
            label = f"UM;{top} Jahre und mehr" if age == top else f";{age}-Jährige"
            yield [group, f"{variable};Altersjahre;ALT{age:03}{label}"], measure, value or "-"


@cache
def genesis_table(table: str, by_sex: bool = True, years: tuple[int, ...] = (2023,)) -> bytes:
    lines = []
    for year in years:
        accounts = history(40)[year]
        time = f"STAG;Stichtag;{year}-12-31" if table.startswith("12411") else f"JAHR;Jahr;{year}"
        for own, measure, value in _genesis_cells(table, accounts, by_sex):
            variables = ["DINSG;Deutschland insgesamt;DG;Deutschland", *own]
            lines.append(
                f"{table[:5]};Statistik;{time};{';'.join(variables)};{value};Anzahl;{measure}"
            )
    parts = ("code", "label", "attribute_code", "attribute_label")
    slots = ";".join(f"{n + 1}_variable_{part}" for n in range(len(variables)) for part in parts)
    header = (
        f"\ufeffstatistics_code;statistics_label;time_code;time_label;time;{slots};"
        "value;value_unit;value_variable_code;value_variable_label"
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        member = zipfile.ZipInfo(f"{table}_de_flat.csv")
        archive.writestr(member, "\n".join([header, *lines, ""]), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def serve_destatis(server: Server, login=(USERNAME, PASSWORD), years=(2023,), most_years=100):
    """It has no tables of migration or employment, and no births by the mother's age.

    More than `most_years` at once would need a job, which it refuses to a token.
    """

    def tablefile(request):
        sent = [request.headers.get(name, "") for name in ("username", "password")]
        given = tuple(text.encode("latin-1").decode() for text in sent)
        is_job_by_token = request.fields["job"] == "true" and not given[1]
        if request.method != "POST" or given != login or is_job_by_token:
            refusal = {"Code": 15, "Content": f"Kein Zugang für {' mit '.join(given)}."}
            return Answer(json.dumps(refusal), 401)
        table = request.fields["name"]
        if table[:5] in ("12711", "12211") or table == "12612-0005":
            return genesis_status(90, "Die Tabelle ist nicht vorhanden.")
        first, last = int(request.fields["startyear"]), int(request.fields.get("endyear", 9999))
        served = tuple(year for year in years if first <= year <= last)
        if len(served) > most_years:
            return genesis_status(98, "Die Tabelle ist zu groß.")
        if not served:
            return genesis_status(104, "Es gibt keine Objekte.")
        choice = [request.fields.get(f"classifying{part}1") for part in ("variable", "key")]
        by_sex = not table.startswith("12411") or choice == ["GES", "GESM,GESW"]
        return Answer(genesis_table(table, by_sex, served))

    server.route(r"^/destatis/data/tablefile$", tablefile)
