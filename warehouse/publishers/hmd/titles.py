"""What the title of an HMD or HFD file says, or its name where the title is lost."""

import re
from datetime import datetime

from cohortcast.warehouse.areas import area_code, known_area
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import UnusableError, quoted
from cohortcast.warehouse.reading.table import Table

TITLES = {
    "life_table": r"life tables?\b",
    "mx": r"death rates\b",
    "deaths": r"deaths\b",
    "exposures": r"exposures?[ -]to[ -]risk|female (?:population )?exposure|exposures?\b",
    "population": r"population size|population \(",
    "asfr": r"(?:period |cohort )?(?:age-specific )?fertility rates",
    "births": r"(?:total |total number of )?(?:live )?births\b",
}
FILE_NAMES = {
    "mx": r"(?<![a-z])mx|death.?rate",
    "deaths": r"deaths?(?!.?rate)",
    "exposures": r"expos",
    "population": r"population",
    "births": r"births",
}
# Older files have nothing between the area and the series: "SpainPopulation size".
AFTER_AREA = r"(?:^|[,;\t ]\s*|(?-i:(?<=[a-z.])(?=[A-Z])))"
GIVE_AREA = "give the area with --geo, or start the file's name with its code, like SWE.Deaths.txt"


def subject(title: str) -> tuple[str, str | None]:
    """The words before the series, which name the area, and the series."""
    for series, pattern in TITLES.items():
        if found := re.search(f"{AFTER_AREA}(?:{pattern})", title, re.IGNORECASE):
            return title[: found.start()].strip(' ,;"'), series
    return "", None


def is_own(title: str) -> bool:
    return bool(re.search(r"(?i)last modified|\((?:period|abridged|1-year|lexis)", title))


def is_by_cohort(table: Table, title: str) -> bool:
    """HMD's cohort tables have the columns of its period tables."""
    if title:
        return bool(re.search(r"(?i)\(cohort|cohort (?:fert|life)", title))
    return bool(re.search(r"(?i)(?<![a-z])c(?:mx|exposures)|ltcoh", table.document.base_name))


def series_in_name(table: Table) -> str:
    name = table.document.base_name.lower()
    found = [series for series, pattern in FILE_NAMES.items() if re.search(pattern, name)]
    if len(found) != 1:
        raise UnusableError(
            "it has the columns of the Human Mortality Database but no title that says what they "
            "count; put one of Deaths, Exposures, Population, Births or Mx into the file's name"
        )
    return found[0]


def area_in_title(words: str) -> str | None:
    whole = re.sub(r"(?i)[, ]*\(?total(?: national)? population\)?$", "", words)
    civilian = re.sub(r"(?i)\W+(civilian)(?: national)?", r", \1", whole)
    spellings = (whole, civilian, whole.rpartition(",")[2])  # a part follows its country
    return next(filter(None, map(known_area, spellings)), None)


def area_outside(table: Table, words: str) -> str:
    """The area of a file whose title does not give a known one."""
    in_name = None if words else _area_in_name(table.document.name)
    given = table.hints.geo and area_code(table.hints.geo)
    if given and in_name and given != in_name:
        table.note(f"it is loaded as {given}, as --geo says, although its name says {in_name}")
    if area := given or in_name:
        return area
    if words:
        raise UnusableError(f"its title names the unknown area {quoted(words)}; give --geo")
    raise UnusableError(f"it has no title that names its area; {GIVE_AREA}")


def _area_in_name(name: str) -> str | None:
    """A code in capitals in the file's name, or else the folder of HMD's `SWE/STATS/`."""
    code = r"(?<![A-Za-z])(?:(?:GBR|NZL)_[A-Z]{2,3}|[A-Z]{3}-[A-Z]{1,3}|[A-Z]{3,7})(?![A-Z])"
    folders, _, base = name.replace("\\", "/").rpartition("/")
    for texts in (
        re.findall(code, base),
        re.findall(r"^([A-Za-z_]{3,7})\.", base),
        re.findall(r"(?:^|/)([A-Z_]{3,7})/STATS$", folders),
    ):
        areas = {area for text in texts if (area := known_area(text))}
        if areas:
            return areas.pop() if len(areas) == 1 else None
    return None


def vintage(title: str) -> datetime | None:
    found = re.search(r"(?i)last modified:\W*(\d+[ /-]\w+[ /-]\d{4})", title)
    return labels.timestamp(found[1], "%d %b %Y", "%d-%b-%Y", "%d/%m/%Y") if found else None
