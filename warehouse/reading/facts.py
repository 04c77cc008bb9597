"""What a label says about the values under it: `Female_Deaths`, `2020W07`, `Males 0-4`."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from cohortcast.warehouse.reading import labels, words

Facts = Mapping[str, str]
"""By role. `day` is MM-DD, and `part` a month, week or quarter such as `M01`. A label that is a
total has `total`, a bare number has `number`, and words that were not understood are in `rest`."""

ROLES = ("year", "day", "part", "sex", "age", "measure", "unit")
OPEN = "open"
"""An age class that starts after the highest closed one. "Over 85" is `open 85`."""
LOWEST_OPEN_AGE = 60
LONGEST_LABEL = 200
PARTS = {"month": "M", "week": "W", "quarter": "Q"}

_YEAR = r"(?<![\d.,])(1[6-9]\d\d|2[0-2]\d\d)(?!\d)"
_PART_LETTERS = {"m": "M", "mm": "M", "-": "M", "q": "Q", "k": "Q", "kw": "Q"}
_FOOTNOTE = r"(?i)\s*(?:[*†¹²³⁴]+\)?|\((?:[1-9]|[pre])\)|\[(?:note )?\w{1,2}\]|(?<=\S) [1-9]\))$"


def spaced(label: str) -> str:
    """The words of a heading apart, as in `PopMale_2020`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", label[:LONGEST_LABEL])
    return labels.folded(re.sub(r"(?<=\d)_(?=\d)", "-", text).replace("_", " "))


@lru_cache(maxsize=2**14)
def name_role(heading: str) -> str | None:
    """The role of the variable that a heading names. A corner, `Age/Year`, names the rows'."""
    text = spaced(re.sub(_FOOTNOTE, "", heading[:LONGEST_LABEL]))
    for name in (text, text.replace(" ", ""), re.split(r"[/\\(,]", text)[0]):
        if role := words.meaning("name", name):
            return role
    stem, _, last = re.sub(r"[\W_]+", " ", text).strip().rpartition(" ")
    if last == "id":
        return "remark"
    if last in ("name", "label", "code") and (role := words.meaning("name", stem)):
        return "code" if (role, last) == ("geo", "code") else role
    return None


@lru_cache(maxsize=2**16)
def of_label(label: str) -> Facts:
    if len(label) > LONGEST_LABEL:
        return {"rest": label}
    bare = re.sub(_FOOTNOTE, "", label) or label
    text = labels.folded(bare)
    if not text or labels.is_total(text):
        return {"total": labels.ALL}
    if time := _time(text):
        return time
    if number := re.fullmatch(r"x?([0-9]{1,9})(?:\.0+)?", text):  # R puts an X before digits
        return {"number": str(int(number[1]))}
    if re.search(rf"{_YEAR} ?[-/] ?\d", text) and not _dates().search(text):  # 2019/20
        return {"rest": label}
    if weekly := re.fullmatch(r"D(\d+_\d+|\d+p|Total)", bare):  # as the HMD heads deaths by week
        return {"measure": "deaths", **of_label(weekly[1].replace("_", "-"))}
    if sex := labels.sex(text):
        return {"sex": sex}
    if age := _age(text):
        return {"age": age}
    # The life table's person-years differ from its survivors, lx, only by a capital.
    return {"rest": label} if re.search(r"\bn?L\(?x\b", bare) else _of_words(spaced(bare))


def _time(text: str) -> Facts | None:
    if year := labels.year(re.sub(r"^x|jj00$| ?[pr]$", "", text)):
        return {"year": str(year)}
    if text[0].isdigit() and (day := labels.day(text)):
        return {"year": str(day.year), "day": f"{day:%m-%d}"}
    if found := re.fullmatch(rf"{_YEAR}[- ]?(mm|kw|[-mqkwuv])(\d\d?)", text):
        kind = _PART_LETTERS.get(found[2], "W")
        is_span = found[2] == "-" and int(found[3]) > 12  # 2019-20
        return None if is_span else {"year": found[1], "part": f"{kind}{int(found[3]):02}"}
    return None


def _age(text: str) -> str | None:
    rest = " ".join(words.take("age.years", text)[1].split())
    over = re.fullmatch(rf"(?:>|{_over()}) ?(\d+)|(\d+) ?-", rest)
    if words.meaning("age.open", text):
        return OPEN
    if words.meaning("age.newborn", text):
        return "0"
    if over and not labels.age(text):  # "over 85" may or may not take in those aged 85
        start = int(over[1] or over[2])
        is_high = LOWEST_OPEN_AGE <= start <= labels.OLDEST
        return (f"{OPEN} {start}" if over[1] else f"{start}+") if is_high else None
    return labels.age(re.sub(r"^x(\d+)\.(\d+)$", r"\1-\2", re.sub(r"^x(\d+)\.$", r"\1+", text)))


@cache
def _over() -> str:
    return words.pattern("age.over")


@cache
def _dates() -> re.Pattern[str]:
    month, day = words.pattern("month"), r"(?<![\d.])([0-3]?\d)(?:st|nd|rd|th|er|º|o)?(?!\d)"
    in_digits = r"(?<![\d.])(31|30|0?1)[./] ?(12|0?[167])(?:[./]|(?![\d]))"
    return re.compile(rf"{day}\W*(?:de |of )?({month})|({month})\W*{day}|{in_digits}")


def scan(text: str) -> tuple[dict[str, list[str]], str]:
    """All that a folded text says of each role but age, and the text that remains."""
    days = []
    for found in _dates().finditer(text):
        day, month = found[1] or found[4] or found[5], found[2] or found[3]
        number = words.meaning("month", month) if month else found[6]
        days.append(f"{int(number or 0):02}-{int(day):02}")
    text = _dates().sub(" ", text)
    said: dict[str, list[str]] = {}
    indicators, text = words.take("indicator", text)
    for role in ("measure", "unit", "day", "sex"):
        said[role], text = words.take(role, text)
    said["measure"] += indicators
    said["day"] = list(dict.fromkeys([*days, *said["day"]]))
    said["year"] = list(dict.fromkeys(re.findall(_YEAR, text)))
    said["unit"] = [unit for unit in said["unit"] if unit != "1"] or said["unit"]
    if said["unit"] and float(said["unit"][0]) < 1:  # "per 1,000 women" names no sex or measure
        said["measure"] = [m for m in said["measure"] if m != "population"] or said["measure"]
        said["sex"] = [] if {"births", "asfr"} & set(said["measure"]) else said["sex"]
    return {role: codes for role, codes in said.items() if codes}, re.sub(_YEAR, " ", text)


def unexplained(text: str) -> str:
    """A text without its punctuation, the names of variables, and words that narrow nothing."""
    for group in ("name", "total", "people", "life_table", "prose.filler"):
        text = words.take(group, text)[1]
    return " ".join(re.findall(r"[^\W_]+", text))


def _of_words(whole: str) -> Facts:
    said, text = scan(whole)
    if any(len(codes) > 1 for codes in said.values()):
        return {"rest": whole}
    facts = {role: code for role, [code] in said.items()}
    text = " ".join(text.split()).strip(" ,;:|/.").removeprefix("- ").removesuffix(" -")
    if month := words.meaning("month", text.strip("-")):
        return facts | {"part": f"M{month}"}
    numbered = re.fullmatch(r"(\D+?) ?(\d\d?)", text)
    if numbered and (kind := PARTS.get(name_role(numbered[1]) or "", numbered[1].upper())) in "WQ":
        return facts | {"part": f"{kind}{int(numbered[2]):02}"}
    letter = re.search(r"(?<![^\s])[fmwt](?![^\s\d])", text)
    if letter and "sex" not in facts and (facts or re.search(r"\d", text)):
        facts["sex"] = labels.sex(letter[0]) or labels.ALL
        text = text[: letter.start()] + text[letter.end() :]
    has_total = bool(words.first("total", text))
    if age := re.search(r"\d", text) and _age(words.take("total", text)[1].strip(" ,:()")):
        return facts | {"age": age}
    named = re.search(r"\bage: ?(\d+(?:-\d+|\+)?)", text)
    if named and (age := _age(named[1])):
        facts["age"], text = age, text.replace(named[0], " ")
    if rest := unexplained(text):
        return facts | {"rest": rest}
    if has_total or not facts:
        is_people = not has_total and words.first("people", text)
        facts |= {"total": labels.ALL} if has_total else {"unit": "1"} if is_people else {}
    return facts or {"rest": whole}
