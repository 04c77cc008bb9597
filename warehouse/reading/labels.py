"""Ages, sexes and dates as they are spelled in English, German and Dutch."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime

ALL = "all"
UNKNOWN = "unknown"
OLDEST = 130
FIRST_YEAR, LAST_YEAR = 1600, 2300
TOTAL = r"total|totals|t|all|both|both sexes|all ages|insgesamt|gesamt|zusammen|summe|alle|totaal"
# Stands for a letter outside ASCII, which a wrong encoding may have turned into anything.
UMLAUT = r"\S{0,6}"

_YEARS = re.compile(
    rf"-?j{UMLAUT}hrigen?|(?:years?|yrs?)(?:[ -]olds?| of age)?|jahren?|jahr|jaar|aged?\b|alter\b"
)
_AGES: dict[str, Callable[..., tuple[int, int | None]]] = {
    r"y?(\d+)(?:[.,]0+)?": lambda age: (age, age),
    r"(?:from |von |y)?(\d+) ?(?:-|to|bis|t/m) ?(\d+)": lambda low, high: (low, high),
    r"(\d+) ?(?:bis unter|to under|to less than|tot|- ?unter) (\d+)": lambda a, b: (a, b - 1),
    r"(?:unter|under|less than|jonger dan|<|y_lt) ?(\d+)": lambda limit: (0, limit - 1),
    r"(\d+) ?(?:and|or|und|oder|of) (?:under|less|younger|j\S+nger)": lambda top: (0, top),
    rf"(\d+) ?(?:\+|plus|(?:and|or|und|u\.|oder|of) (?:over|more|older|above|mehr|ouder|"
    rf"{UMLAUT}lter))": lambda low: (low, None),
    r"(?:>=|≥|ab|y_ge) ?(\d+)": lambda low: (low, None),
}
_SEXES = {
    "female": r"f|w|v|females?|wom[ae]n|girls?|weiblich|weibl\.|frau(?:en)?|vrouw(?:en)?",
    "male": rf"m|males?|m[ae]n|boys?|m{UMLAUT}nnlich|m{UMLAUT}nnl\.|m{UMLAUT}nner|mann(?:en)?",
    ALL: TOTAL,
}


def folded(label: str) -> str:
    """Lower case, with single spaces and plain hyphens."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", label))
    return " ".join(text.lower().replace("\u2019", "'").split())


def match(vocabulary: dict[str, str], label: str) -> str | None:
    """The first code whose pattern matches the whole label."""
    text = folded(label)
    return next((code for code, pattern in vocabulary.items() if re.fullmatch(pattern, text)), None)


def sex(label: str) -> str | None:
    return match(_SEXES, label)


def age(label: str) -> str | None:
    """An age in our notation: `7`, `15-19`, `85+`, `all` or `unknown`."""
    text = " ".join(_YEARS.sub(" ", folded(label)).split())
    if re.fullmatch(TOTAL, folded(label)):
        return ALL
    if re.fullmatch(r"unk|unknown|unbekannt|onbekend|not stated|ohne angabe", text):
        return UNKNOWN
    for pattern, bounds in _AGES.items():
        if len(text) < 40 and (found := re.fullmatch(pattern, text)):
            return _age_text(*bounds(*map(int, found.groups())))
    return None


def _age_text(low: int, high: int | None) -> str | None:
    if not low <= (low if high is None else high) <= OLDEST:
        return None
    return f"{low}+" if high is None else str(low) if low == high else f"{low}-{high}"


def year(label: str) -> int | None:
    found = re.fullmatch(r"([0-9])[ .,']?([0-9]{3})(?:[.,]0+)?", folded(label))
    number = int(found[1] + found[2]) if found else 0
    return number if FIRST_YEAR <= number <= LAST_YEAR else None


def day(label: str) -> datetime | None:
    """A full date. With slashes, only those that can be read in one way."""
    text = re.sub(r"[ T]00:00(:00)?$", "", label)
    readings = {timestamp(text, form) for form in ("%d.%m.%Y", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y")}
    dates = [date for date in readings if date and FIRST_YEAR <= date.year <= LAST_YEAR]
    return dates[0] if len(dates) == 1 else None


def timestamp(text: str, *forms: str) -> datetime | None:
    for form in forms:
        try:
            return datetime.strptime(text, form)
        except ValueError:
            continue
    return None
