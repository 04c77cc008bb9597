"""The labels of GENESIS tables, in German and English, and the codes that we store for them."""

import re
from collections.abc import Callable

from cohortcast.warehouse.reading import citizenships, labels
from cohortcast.warehouse.reading.labels import UMLAUT as U

STATISTICS = {
    "12411": rf"fortschreibung des bev{U}lkerungsstandes|current updating of population.*",
    "12612": r"statistik der geburten|statistics of births",
    "12613": rf"statistik der sterbef{U}lle|statistics of deaths",
    "12711": r"wanderungsstatistik|migration statistics",
    "12211": r"mikrozensus.*|microcensus.*",
    "12421": rf"bev{U}lkerungsvorausberechnungen|population projections?",
}
_HOMES = r"(?: (?:aus|in) \w*haushalten| (?:from|in) (?:primary residence|private) \S+)"
MEASURES = {
    "population": rf"bev{U}lkerung(?:sstand)?|population",
    "projected_population": rf"vorausberechneter bev{U}lkerungsstand|projected population.*",
    "average_population": rf"durchschnittliche bev{U}lkerung|average population",
    "births": r"lebendgeborene|lebendgeburten|live births",
    "births_per_1000_women": r"lebendgeborene je 1 ?000 frauen|live births per 1,? ?000 women",
    "deaths": rf"gestorbene|sterbef{U}lle|deaths",
    "arrivals": rf"zuz{U}ge aus dem ausland|arrivals from (?:foreign countries|abroad)",
    "departures": rf"fortz{U}ge (?:in das|ins) ausland|"
    r"departures (?:to foreign countries|(?:to )?abroad)",
    "net_migration": r"wanderungssaldo(?: ausland)?|(?:net migration|migration balance|"
    r"balance of migration)(?: \(?(?:with |from )?(?:foreign countries|abroad)\)?)?",
    "employed": rf"erwerbst{U}tige{_HOMES}?|persons in employment{_HOMES}?",
    "household_population": rf"(?:bev{U}lkerung|population){_HOMES}",
}
# The same label means something else in other statistics: deaths by cause, projected births.
STATISTIC_MEASURES = {
    "12411": ("population", "average_population"),
    "12612": ("births", "births_per_1000_women"),
    "12613": ("deaths",),
    "12711": ("arrivals", "departures", "net_migration"),
    "12421": ("projected_population",),
    "12211": ("employed", "household_population"),
}
MEASURE_CODES = {
    "BEVSTD": "Bevoelkerungsstand",
    "BEV001": "Lebendgeborene",
    "BEV002": "Gestorbene",
    "BEV006": "Lebendgeborene je 1000 Frauen",
    "BEV029": "Zuzuege aus dem Ausland",
    "BEV011": "Fortzuege in das Ausland",
    "BEV012": "Wanderungssaldo",
}
UNITS = {"1": r"anzahl|number|personen|persons", "1000": r"(?:in )?1 ?000|tsd\.?|thousands?"}
GERMANY = "DEU"
AREAS = {
    GERMANY: r"(?:deutschland|germany)(?: insgesamt)?",
    "DEU-W": rf"fr{U}heres bundesgebiet|former territory of the federal republic",
    "DEU-BW": rf"baden-w{U}rttemberg",
    "DEU-BY": r"bayern|bavaria",
    "DEU-BE": r"berlin",
    "DEU-BB": r"brandenburg",
    "DEU-HB": r"bremen",
    "DEU-HH": r"hamburg",
    "DEU-HE": r"hessen?",
    "DEU-MV": r"mecklenburg-(?:vorpommern|western pomerania)",
    "DEU-NI": r"niedersachsen|lower saxony",
    "DEU-NW": r"nordrhein-westfalen|north rhine-westphalia",
    "DEU-RP": r"rheinland-pfalz|rhineland-palatinate",
    "DEU-SL": r"saarland",
    "DEU-SN": r"sachsen|saxony",
    "DEU-ST": r"sachsen-anhalt|saxony-anhalt",
    "DEU-SH": r"schleswig-holstein",
    "DEU-TH": rf"th{U}ringen|thuringia",
}
NIL, NOT_APPLICABLE = "-", "x"
MISSING = ("", ".", "...", "…", "/", NOT_APPLICABLE)


PROJECTIONS = "12421"
VARIANT = r"(?:bev-variante|bev-modell)\S*.*|.*\(g\w+l\dw\d\)"


def is_total(label: str) -> bool:
    return not label or bool(re.fullmatch(labels.TOTAL, labels.folded(label)))


def time(label: str) -> str | None:
    """`2021` or `2021-12-31`."""
    if day := labels.day(label):
        return day.date().isoformat()
    year = labels.year(label)
    return str(year) if year else None


def split_unit(label: str) -> tuple[str, str | None]:
    """`Gestorbene (Anzahl)` as the measure and the unit."""
    found = re.fullmatch(r"(.*?)\s*\(([^()]*)\)", label)
    return (found[1], found[2]) if found and labels.match(UNITS, found[2]) else (label, None)


def measure(label: str) -> str | None:
    return labels.match(MEASURES, split_unit(label)[0])


def variant(label: str) -> str | None:
    """A variant of the projection by its assumptions, `G2L2W1`, or else by its label."""
    if not re.fullmatch(VARIANT, labels.folded(label)):
        return None
    assumptions = re.search(r"\((G\w+)\)", label)
    return assumptions[1] if assumptions else label


def _age(label: str) -> str | None:
    return None if label.isdigit() else labels.age(label)


DIMENSIONS: dict[str, Callable[[str], str | None]] = {
    "time": time,
    "series": measure,
    "unit": lambda label: labels.match(UNITS, label),
    "sex": labels.sex,
    "age": _age,
    "citizenship": lambda label: labels.match(citizenships.BROAD_LABELS, label),
    "variant": variant,
    "area": lambda label: labels.match(AREAS, label.removesuffix(", Land")),
}
