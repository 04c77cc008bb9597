"""What the user says about tables that do not say it themselves."""

import math
import shlex
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import DEFAULT_DB, option
from cohortcast.warehouse.reading import labels, words

SUFFIX = ".toml"
DAYS = {"start": "01-01", "mid": "07-01", "end": "12-31"}
COLUMNS = ("geo", "year", "measure", "sex", "age", "nationality", "value")
ROLES = (*COLUMNS, "month", "week", "unit", "sum", "ignore")

Columns = Mapping[str, str | Sequence[str]] | Sequence[str]
"""Headers by role, or texts of the form ROLE=HEADER."""


@dataclass(frozen=True)
class Hints:
    geo: str | None = None
    measure: str | None = None
    sex: str | None = None
    year: int | None = None
    date: str | None = None
    scale: float | None = None
    column: tuple[tuple[str, str], ...] = ()
    """Pairs of a role and a header."""
    sheets: Mapping[str, "Hints"] = field(default_factory=dict)

    def given(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: value for name, value in values.items() if value}

    def under(self, stronger: "Hints") -> "Hints":
        return replace(self, **stronger.given())

    def for_sheet(self, sheet: str) -> "Hints":
        return self.under(self.sheets.get(sheet, Hints()))

    def role_of(self, *headers: str) -> str | None:
        names = {labels.folded(header) for header in headers}
        return next((role for role, name in self.column if labels.folded(name) in names), None)


def checked(**given: Any) -> Hints:
    """Hints from options or from a file, in our own spelling."""
    readers = {
        "geo": (_geo, "the code or the name of an area, such as DEU"),
        "measure": (_measure, f"one of {', '.join(words.codes('measure'))}"),
        "sex": (lambda text: labels.sex(str(text)), "female, male or all"),
        "year": (lambda year: labels.year(str(year)), "a year, such as 2024"),
        "date": (lambda text: text if str(text) in DAYS else None, "start, mid or end"),
        "scale": (_scale, "a positive number, such as 1000"),
        "column": (_columns, f"ROLE=HEADER, where the role is one of {', '.join(ROLES)}"),
    }
    if unknown := given.keys() - readers.keys():
        raise UserError(f"There is no option {min(unknown)}. Use {', '.join(readers)}.")
    hints: dict[str, Any] = {}
    for name, value in given.items():
        if value is not None and value not in ([], (), {}):
            read, wanted = readers[name]
            hints[name] = read(value)
            if hints[name] is None:
                raise UserError(f"{option(name)} needs {wanted}, not {value!r}.")
    return Hints(**hints)


def _geo(text: object) -> str | None:
    return text.strip() or None if isinstance(text, str) and text.isprintable() else None


def _measure(text: object) -> str | None:
    return words.meaning("measure", labels.folded(str(text)))


def _scale(number: object) -> float | None:
    return float(number) if isinstance(number, int | float) and 0 < number < math.inf else None


def _columns(given: Any) -> tuple[tuple[str, str], ...] | None:
    def several(value: Any) -> list[str]:
        return list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]

    if isinstance(given, Mapping):
        given = [f"{role}={name}" for role, names in given.items() for name in several(names)]
    pairs = [text.partition("=")[::2] for text in several(given)]
    is_sound = all(role in ROLES and name.strip() for role, name in pairs)
    return tuple((role, name.strip()) for role, name in pairs) if is_sound else None


def refresh_call(
    file: Path | None, given: Hints, wanted: Mapping[str, object], db: Path | None
) -> str:
    """The command that loads a file, or the call that loads a frame, with further options."""
    options = {**given.given(), **wanted}
    columns = [f"{role}={header}" for role, header in given.column]
    columns += [str(wanted["column"])] if "column" in wanted else []
    options.pop("column", None)
    named = [option(name, value) for name, value in options.items()]
    if option("db") != "--db":
        named += [option("column", columns)] if columns else []
        return f"house.refresh({', '.join([repr(str(file)) if file else 'frame', *named])})"
    named += [option("column", text) for text in columns]
    named += [option("db", db)] if db and db != DEFAULT_DB else []
    return " ".join(["cohortcast refresh", shlex.quote(str(file)), *named])


def is_beside_a_table(path: Path) -> bool:
    return path.suffix == SUFFIX and path.with_suffix("").is_file()


def beside(file: Path) -> Hints:
    """What `FILE.toml` says, with the keys of the options, and a table [sheet.NAME] for each."""
    path = file.with_name(file.name + SUFFIX)
    if not path.is_file():
        return Hints()
    try:
        given = tomllib.loads(path.read_text("utf-8-sig"))
        sheets = {name: checked(**own) for name, own in given.pop("sheet", {}).items()}
        return replace(checked(**given), sheets=sheets)
    except (ValueError, UserError) as error:
        raise UserError(f"{path} cannot be used: {error}") from None
    except (TypeError, AttributeError):
        raise UserError(f"In {path}, `sheet` must hold a table per sheet: [sheet.Men].") from None
