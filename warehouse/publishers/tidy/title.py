"""What the words around a table say: its titles, its sheet's name and its footnotes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from cohortcast.warehouse.areas import named_area
from cohortcast.warehouse.reading import facts, labels, words
from cohortcast.warehouse.reading.hints import DAYS

LONGEST_LINE = 400
LONGEST_PLACE = 4
# "Table 3.1", "MYE2:" or "10325:" at the start of a line
_NUMBERING = r"(?i)^#*\s*(?:tab\w*\.? ?[a-z]?\d[\w.-]*\s*[:-]?|(?![12]\d{3}:)\w*\d\w*:)\s+"
_CLAUSES = r"[();]|\s[-–]\s|(?<=[a-z]{3})\.\s|\s(?:according to|enligt)\s"  # noqa: RUF001


@dataclass
class Title:
    said: dict[str, list[str]] = field(default_factory=dict)
    """All codes that it gives for each role. Only a single one settles anything."""
    areas: list[str] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """What is written like the name of an area, but is none that we know."""
    variables: set[str] = field(default_factory=set)
    """The roles of the variables that it lists."""
    doubt: str = ""
    """Words in its subject that may narrow it, as in "Deaths from drowning"."""
    subtitles: list[str] = field(default_factory=list)
    """Short lines of which nothing is understood."""
    derived: str = ""
    selection: str = ""
    is_life_table: bool = False
    speaks_of_women: bool = False

    def one(self, role: str) -> str | None:
        codes = self.said.get(role, [])
        return codes[0] if len(codes) == 1 else None

    def add(self, role: str, codes: Iterable[str]) -> None:
        if known := list(dict.fromkeys([*self.said.get(role, []), *codes])):
            self.said[role] = known


def read_title(lines: Sequence[str], sheet: str, footnotes: Sequence[str]) -> Title:
    title = Title()
    kept = [text for line in lines if (text := _without_asides(line[:LONGEST_LINE]))]
    subjects = [line for line in kept if words.first("measure", _subject(line))]
    listing = [
        line for line in subjects or kept[:1] if words.first("prose.by", labels.folded(line))
    ]
    subjects = listing or subjects or kept[:1]
    for line in kept:
        _add_facts(title, line, is_subject=line in subjects)
    for line in subjects:
        _add_subject(title, line)
    for line in footnotes:
        _add_footnote(title, _without_asides(line[:LONGEST_LINE]))
    for line in (*lines, *footnotes):
        _add_filter(title, line)
    _add_sheet(title, sheet)
    return title


def _without_asides(line: str) -> str:
    clauses = re.split(_CLAUSES, re.sub(_NUMBERING, "", line))
    kept = (part.strip() for part in clauses if not words.first("prose.aside", labels.folded(part)))
    return ", ".join(filter(None, kept))


def _subject(line: str) -> str:
    text = labels.folded(line)
    by = words.first("prose.by", text)
    return text[: by.start()] if by and not words.first("unit", text[by.start() :][:12]) else text


def _add_facts(title: Title, line: str, is_subject: bool) -> None:
    text = labels.folded(line)
    said, rest = facts.scan(text)
    is_plain = not facts.unexplained(rest)
    for role in ("year", "sex") if is_subject or is_plain else ():
        title.add(role, said.get(role, []))
    _add_days(title, said, is_of_people=is_subject and _is_of_people(said, text))
    has_measure = is_subject and "measure" in said
    for clause in text.split(", "):
        units, others = facts.scan(clause)
        is_clear = has_measure or not facts.unexplained(others)
        title.add("unit" if is_clear else "doubtful_unit", units.get("unit", []))
    title.is_life_table |= bool(words.first("life_table", text))
    title.speaks_of_women |= bool(words.first("prose.women", text))
    name, _, value = (part.strip() for part in re.sub(r"^(\w+), ", r"\1:", line).partition(":"))
    stated = value if facts.name_role(name) == "geo" else ""
    if not is_subject and (area := _area(stated or line)):
        title.areas.append(area)
    elif not is_subject and stated and not labels.is_total(stated):
        title.places.append(stated)
    elif not (is_subject or is_plain or value) and len(line.split()) <= LONGEST_PLACE:
        title.subtitles.append(line)


def _add_filter(title: Title, line: str) -> None:
    """A line such as `Cause of death: drowning`."""
    name, _, value = line[:LONGEST_LINE].partition(": ")
    names_breakdown = len(name.split()) <= 4 and words.first("name.breakdown", labels.folded(name))
    if value and names_breakdown and "total" not in facts.of_label(value):
        title.selection = line


def _is_of_people(said: dict[str, list[str]], text: str) -> bool:
    return bool(said.keys() & {"measure", "sex"} or words.first("people", text))


def _add_days(title: Title, said: dict[str, list[str]], is_of_people: bool) -> None:
    """Away from the subject, a date may as well be that of printing."""
    days = said.get("day", [])
    if is_of_people:
        return title.add("day", days)
    usual = [day for day in days if day in (*DAYS.values(), "06-30")]
    return title.add("dated_day" if "year" in said else "noted_day", usual)


def _area(text: str) -> str | None:
    name = re.sub(r"^\d+ ", "", text.strip())
    return named_area(name) if len(name) > 3 or name.isupper() else None


def _add_subject(title: Title, line: str) -> None:
    text = labels.folded(line)
    title.variables |= set(words.take("name", text)[0])
    if selection := words.first("prose.selection", text):
        title.selection = selection[0]
    subject = _subject(line)
    after = text[len(subject) :]
    if derived := words.first("prose.derived", facts.scan(subject)[1]):
        title.derived = derived[0]
    for name in _add_places(title, line):
        subject = subject.replace(labels.folded(name), " ")
    said, rest = facts.scan(subject)
    is_people = words.first("people", subject) or "sex" in said
    stock = ["population"] if is_people and title.one("day") else []
    title.add("measure", said.get("measure", stock))
    doubt = facts.unexplained(rest)
    if area := len(doubt) > 3 and named_area(doubt):
        title.areas.append(area)
    else:  # "by drowning" lists no variable
        title.doubt = doubt or ("" if words.first("name", after) else after)


def _add_places(title: Title, line: str) -> list[str]:
    """Takes the parts of a line that name an area or a place."""
    prepositions = rf"(?<=\s){words.pattern('prose.in')}\s"
    names = []
    for clause in re.split(r"[,:/]", line):
        undated = re.sub(r"[\s\d-]+$", "", clause).strip()
        for part in [undated] if _area(undated) else re.split(prepositions, undated):
            part = part.strip()
            said, rest = facts.scan(labels.folded(part))
            if area := _area(part):
                title.areas.append(area)
            elif said or not part[:1].isupper() or len(part.split()) > LONGEST_PLACE:
                continue
            elif facts.unexplained(rest) and not words.first("prose.by", rest):
                title.places.append(part)
            else:
                continue
            names.append(part)
    return names


def _add_footnote(title: Title, line: str) -> None:
    """Footnotes tell of much else, so only plain statements of a unit or a day count."""
    said, rest = facts.scan(labels.folded(line))
    if said.keys() == {"unit"} and not facts.unexplained(rest):
        title.add("unit", said["unit"])
    is_about_stock = "population" in said.get("measure", []) or len(line.split()) <= 6
    is_about_stock |= bool(words.first("prose.reference", rest))
    if is_about_stock and "year" not in said:
        title.add("noted_day", (day for day in said.get("day", []) if day in DAYS.values()))


def _add_sheet(title: Title, sheet: str) -> None:
    """A sheet's name is more particular than a title that all sheets may share."""
    if not sheet:
        return
    own = facts.of_label(re.split(r"\s-\s|:", sheet)[-1].strip())
    is_numbering = "age" in own and len(own) > 1  # T71 is no total of those aged 71
    if "rest" not in own and not is_numbering:
        title.said |= {role: [own[role]] for role in facts.ROLES if role in own}
        title.said |= {"sex": [labels.ALL]} if "total" in own else {}
    elif area := _area(sheet):
        title.areas, title.places = [area], []
    if selection := words.first("prose.selection", facts.spaced(sheet)):
        title.selection = selection[0]
