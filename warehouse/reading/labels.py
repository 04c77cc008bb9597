"""Ages, sexes and dates, in the spellings of `words.toml`."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import cache

from cohortcast.warehouse.reading import words

ALL = "all"
UNKNOWN = "unknown"
OLDEST = 130
FIRST_YEAR, LAST_YEAR = 1600, 2300
TOTAL = r"total|totals|t|all|both|both sexes|all ages|insgesamt|gesamt|zusammen|summe|alle|totaal"
# Stands for a letter outside ASCII, which a wrong encoding may have turned into anything.
UMLAUT = r"\S{0,6}"

LONGEST_AGE = 60

Bounds = Callable[..., tuple[int, int | None]]


def folded(label: str) -> str:
    """Lower case, with single spaces and plain hyphens."""
    if not label.isascii():
        with suppress(UnicodeError):  # UTF-8 that was once read as Windows-1252
            label = label.encode("cp1252").decode()
    text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", label))
    return " ".join(text.lower().replace("\u2019", "'").split())


def match(vocabulary: dict[str, str], label: str) -> str | None:
    """The first code whose pattern matches the whole label."""
    text = folded(label)
    return next((code for code, pattern in vocabulary.items() if re.fullmatch(pattern, text)), None)


def is_total(label: str) -> bool:
    return bool(words.meaning("total", folded(label)))


def sex(label: str) -> str | None:
    text = folded(label)
    return words.meaning("sex", text) or words.meaning("sex_letter", text) or _total(text)


def _total(text: str) -> str | None:
    return ALL if re.fullmatch(TOTAL, text) else words.meaning("total", text)


@cache
def _age_forms() -> dict[re.Pattern[str], Bounds]:
    def word(entry: str) -> str:
        return words.pattern(f"age.{entry}")

    start = rf"(?:{word('from')} |y)?(\d+) ?"
    forms: dict[str, Bounds] = {
        r"y?(\d+)(?:[.,]0+)?": lambda age: (age, age),
        rf"{start}(?:-+|{word('to')}) ?(\d+)": lambda low, high: (low, high),
        rf"{start}(?:- ?unter|- ?<|{word('to_under')}) ?(\d+)": lambda low, end: (low, end - 1),
        r"\[(\d+)(?:\.0)?, ?(\d+)(?:\.0)?\)": lambda low, end: (low, end - 1),
        r"\[(\d+), ?(\d+)\]": lambda low, high: (low, high),
        r"\[(\d+)(?:\.0)?, ?inf[)\]]": lambda low: (low, None),
        rf"(?:{word('under')}|<|y_lt)[ ']?(\d+)": lambda end: (0, end - 1),
        rf"(\d+) ?{word('or_less')}": lambda high: (0, high),
        rf"{start}(?:\+|{word('or_more')})": lambda low: (low, None),
        rf"(?:>=|≥|{word('at_least')}|y_ge) ?(\d+)": lambda low: (low, None),
    }
    return {re.compile(form): bounds for form, bounds in forms.items()}


def age(label: str) -> str | None:
    """An age in our notation: `7`, `15-19`, `85+`, `all` or `unknown`."""
    whole = folded(label)
    if len(whole) > LONGEST_AGE:
        return None
    text = " ".join(words.take("age.years", whole)[1].split())
    if text != whole:  # the hyphen of "1-Jährige" and "1-year-olds"
        text = re.sub(r"(?<=\d) ?-(?= [^\W\d]|$)", "", text) if "- " not in f"{whole} " else text
    for form, bounds in _age_forms().items():
        if found := form.fullmatch(text):
            return _age_text(*bounds(*map(int, found.groups())))
    return _total(whole) or words.meaning("unknown", text)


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
    forms = ("%d.%m.%Y", "%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y")
    readings = {timestamp(text, form) for form in forms}
    dates = [date for date in readings if date and FIRST_YEAR <= date.year <= LAST_YEAR]
    return dates[0] if len(dates) == 1 else None


def timestamp(text: str, *forms: str) -> datetime | None:
    for form in forms:
        try:
            return datetime.strptime(text, form)
        except ValueError:
            continue
    return None
