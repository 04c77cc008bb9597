"""Works out from its name and its labels what each variable of a table is."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import polars as pl

from cohortcast.warehouse.publishers.tidy.title import Title
from cohortcast.warehouse.reading import facts, labels, words
from cohortcast.warehouse.reading.base import UnusableError, listed, quoted, translate
from cohortcast.warehouse.reading.facts import Facts
from cohortcast.warehouse.reading.hints import COLUMNS
from cohortcast.warehouse.reading.layout import ACROSS, DOWN, Layout, Variable
from cohortcast.warehouse.reading.numbers import MISSING
from cohortcast.warehouse.reading.table import Table

ROLES = (*facts.ROLES, "nationality")
SYNONYMS = {"jahr": "year", "wert": "value", "country": "geo"}
NAMED = {"year", "sex", "age", "age_start", "measure", "unit", "nationality", *facts.PARTS}
MOST_MEMBERS = 20_000
ALL_AGES_CODE = "999"
REMEDIES = {
    "year": ("{} is not a year", "Write it like 2024."),
    "sex": ("the sex {} is unknown", "Write female or male, or leave it empty for both."),
    "age": (
        "the age {} is unknown",
        "Write ages like 0, 15-19 or 85+, in cells formatted as text.",
    ),
    "measure": ("the measure {} is unknown", f"Use one of {', '.join(words.codes('measure'))}."),
    "nationality": (
        "the nationality {} is unknown",
        f"Use one of all, {', '.join(words.codes('nationality'))}, unknown.",
    ),
}
Members = dict[str, Facts]


@dataclass
class Cells:
    """A table on its way to being understood."""

    table: Table
    layout: Layout
    title: Title
    is_tidy: bool
    frame: pl.DataFrame
    """The layout's cells, and a column for each role. It is null where no label gives the role."""
    sources: dict[str, Variable] = field(default_factory=dict)
    """The variable that gives each role."""
    others: list[Variable] = field(default_factory=list)
    used: dict[str, object] = field(default_factory=dict)
    """The user's hints on which the reading rests."""
    has_coded_sexes: bool = False

    def role(self, variable: Variable) -> str | None:
        """By the user's word, or else by its name."""
        given = self.table.hints.role_of(*filter(None, [variable.name, variable.address]))
        named = facts.name_role(variable.name) if variable.name else None
        if named == "geo" and not self.is_tidy:  # the "area" may be urban or rural
            texts = map(labels.folded, self.members(variable)[:5])
            named = (
                "breakdown" if any(words.meaning("prose.selection", t) for t in texts) else named
            )
        return given or named

    def members(self, variable: Variable) -> list[str]:
        return self.frame[variable.column].unique(maintain_order=True).to_list()

    def tells_apart(self, variable: Variable, key: list[str]) -> bool:
        distinct = self.frame.select(*key, variable.column).unique()
        return distinct.height > (distinct.n_unique(key) if key else 1)


def identified(table: Table, layout: Layout, title: Title, is_tidy: bool) -> Cells:
    empty = (pl.lit(None, pl.String).alias(role) for role in ROLES)
    cells = Cells(table, layout, title, is_tidy, layout.cells.with_columns(empty))
    if table.hints.role_of("sheet") and table.sheet:
        cells.frame = cells.frame.with_columns(label_sheet=pl.lit(table.sheet))
        layout.variables.append(Variable("label_sheet", "", "in sheets", "sheet"))
    _join_age_bounds(cells)
    claims = []
    for variable in layout.variables:
        if members := _meanings(cells, variable):
            claims.append((variable, members))
        elif not _is_value_heading(cells, variable):
            cells.others.append(variable)
    for variable, members in sorted(claims, key=lambda claim: _strength(cells, *claim)):
        _apply(cells, variable, members)
    for variable in list(cells.others):
        if "age" not in cells.sources and _counts_ages(cells, variable):
            cells.others.remove(variable)
            _apply(cells, variable, {m: _as_role("age", m) for m in cells.members(variable)})
    return cells


def _join_age_bounds(cells: Cells) -> None:
    """Columns such as age_from and age_to make one label. No upper age means an open class."""
    by_role = {cells.role(variable): variable for variable in cells.layout.variables}
    if "age" in by_role or not {"age_start", "age_end"} <= by_role.keys():
        return
    start, end = by_role["age_start"], by_role["age_end"]
    low, high = (pl.col(v.column).cast(pl.Float64, strict=False) for v in (start, end))
    first, last = (age.cast(pl.Int32, strict=False) for age in (low, high))
    label = (
        pl.when(first.is_null())
        .then(start.column)
        .when(high < labels.OLDEST)
        .then(pl.format("{}-{}", first, last))
        .otherwise(pl.format("{}+", first))
    )
    cells.frame = cells.frame.with_columns(label.alias(start.column))
    others = [variable for variable in cells.layout.variables if variable not in (start, end)]
    cells.layout.variables = [*others, replace(start, name="age")]


def _is_value_heading(cells: Cells, variable: Variable) -> bool:
    def names_values(label: str) -> bool:
        said = facts.of_label(label)
        is_chosen = cells.table.hints.role_of(label) == "value" and "rest" in said
        return not label or is_chosen or facts.name_role(label) == "value"

    return variable.place == ACROSS and all(map(names_values, cells.members(variable)))


def _strength(cells: Cells, variable: Variable, members: Members) -> tuple[bool, bool, int, int]:
    """Of two variables with one role, the user's choice comes first, then labels before codes."""
    is_chosen = cells.table.hints.role_of(variable.name, variable.address) is not None
    is_own = cells.is_tidy and SYNONYMS.get(name := variable.name.lower(), name) in COLUMNS
    return not is_chosen, not is_own, -len(members), sum(label.isdigit() for label in members)


def _meanings(cells: Cells, variable: Variable) -> Members | None:
    """What each label says, if the variable is one that we know."""
    role = cells.role(variable)
    if role not in NAMED and (role or (cells.is_tidy and variable.place == DOWN)):
        return None
    members = cells.members(variable)
    if len(members) > MOST_MEMBERS:
        return None
    if role in NAMED:
        said = {label: _as_role(role, label) for label in members}
        said = _coded_sexes(cells, variable, said) if role == "sex" else said
        is_own = cells.is_tidy and (role in COLUMNS or role == "unit")
        if is_own:
            return {k: v if v.keys() & {role, "total"} else {"rest": k} for k, v in said.items()}
        if (_known_share(said) > 0.5 and role != "nationality") or role == "unit":
            return said
        if role == "nationality":
            return said if _known_share(said) == 1 else None
        if role == "measure" and _known_share(said):
            return said
    if _is_value_heading(cells, variable):
        return None
    said = _coded_sexes(cells, variable, {label: facts.of_label(label) for label in members})
    if any("age" in each for each in said.values()):
        said = {label: _as_role("age", label) for label in members}
    elif members == ["1000"]:
        return {"1000": {"unit": "1000"}}
    has_measure = any("measure" in each and "rest" not in each for each in said.values())
    is_only_total = all("total" in each and len(each) == 1 for each in said.values())
    has_sexes = variable.place == ACROSS and {"female", "male"} <= {
        each.get("sex") for each in said.values() if "rest" not in each
    }
    return (
        said
        if (_known_share(said) >= 0.5 or has_measure or has_sexes) and not is_only_total
        else None
    )


def _known_share(said: Members) -> float:
    particular = [each for each in said.values() if each.keys() != {"total"}]
    known = sum(not each.keys() & {"rest", "number"} for each in particular)
    return known / len(particular) if particular else 1


def _as_role(role: str, label: str) -> Facts:
    """Once the variable is known, a bare number has a meaning."""
    text = labels.folded(label)
    if role not in ("year", "measure") and text in (*MISSING, "-"):
        return {"total": labels.ALL}
    if role == "nationality":
        code = words.meaning("nationality", text) or words.meaning("unknown", text)
        is_total = "total" in facts.of_label(label) or re.fullmatch(labels.TOTAL, text)
        return {role: code} if code else {"total": labels.ALL} if is_total else {"rest": label}
    said = facts.of_label(label)
    number = said.get("number")
    if number is None:
        if (role, text) == ("sex", "b"):
            return {"sex": labels.ALL}
        if role == "sex" and words.meaning("unknown", text):
            return {"rest": "of unknown sex"}
        if role == "age" and said.keys() & {"day", "part"}:  # what a spreadsheet made of 1-4
            return {"rest": label}
        return {"part": "unknown"} if role in facts.PARTS and said.get("age") else said
    if role in facts.PARTS:
        return {"part": f"{facts.PARTS[role]}{int(number):02}"}
    if role.startswith("age") and (age := labels.age(number)):
        return {"age": age}
    if role == "unit" and words.meaning("unit", number):
        return {"unit": number}
    return {"total": labels.ALL} if (role, number) == ("age", ALL_AGES_CODE) else said


def _coded_sexes(cells: Cells, variable: Variable, said: Members) -> Members:
    """Codes and letters whose meaning depends on their company."""
    texts = {label: labels.folded(label) for label in said}
    if "h" in texts.values() or labels.folded(variable.name) == "sexo":  # hombre or varón, mujer
        letters = {"m": "female", "v": "male"}
        return said | {label: {"sex": letters[t]} for label, t in texts.items() if t in letters}
    numbers = {label: each["number"] for label, each in said.items() if "number" in each}
    third = set(numbers.values()) - {"1", "2"}
    is_standard = len(set(numbers.values()) - third) == 2 and third in [set(), {"0"}, {"3"}, {"9"}]
    if cells.role(variable) != "sex" or not is_standard:
        return said
    cells.has_coded_sexes = True
    sexes = {"1": "male", "2": "female"}
    return said | {label: {"sex": sexes.get(code, labels.ALL)} for label, code in numbers.items()}


def _counts_ages(cells: Cells, variable: Variable) -> bool:
    """Numbers without a name are ages if they run as ages do, and are not mere row numbers."""
    members = cells.members(variable)
    if variable.name or cells.role(variable) or len(members) > labels.OLDEST + 5:
        return False
    said = [_as_role("age", label) for label in members]
    ages = [int(each["age"]) for each in said if each.get("age", "").isdigit()]
    if len(ages) < max(3, 0.8 * len(members)):
        return False
    is_listed = "age" in cells.title.variables and min(ages) != 1
    key = [other.column for other in cells.layout.variables if other != variable]
    return (is_listed or (min(ages) == 0 and max(ages) >= 80)) and cells.tells_apart(variable, key)


def _apply(cells: Cells, variable: Variable, said: Members) -> None:
    named = cells.role(variable)
    known = {label: each for label, each in said.items() if not each.keys() & {"rest", "number"}}
    counts = Counter(role for each in known.values() for role in each if role in ROLES)
    main = named if named in REMEDIES and not counts else next(iter(counts.most_common()), [""])[0]
    taken = (counts.keys() | {main}) & cells.sources.keys() - {"unit"}
    if taken and (len(said) > 1 or named):
        cells.others.append(replace(variable, name=variable.name or listed(said, 3)))
    if main in taken and not counts.keys() - taken:
        return
    _without_unknown(cells, variable, said.keys() - known.keys(), named if named in NAMED else main)
    for role in counts.keys() - taken:
        codes = {label: each.get(role) for label, each in known.items()}
        if role == "measure" and len(measures := set(codes.values()) - {None}) == 1:
            is_shared = not cells.title.one("measure") and not measures & {
                *words.codes("indicator")
            }
            if is_shared and variable.place == ACROSS:  # as in Population, Males, Females
                codes = dict.fromkeys(codes, measures.pop())
        code = translate(cells.frame, variable.column, codes.get)
        if role == "unit":  # persons in one column, and thousands in another
            code = pl.when(code != "1").then(code).otherwise(pl.coalesce("unit", code))
        cells.frame = cells.frame.with_columns(code.alias(role))
        cells.sources[role] = variable
        is_apart = not any({role, main} <= each.keys() for each in known.values())
        if is_apart and main == "age" and variable.place == DOWN and role != "unit":
            _carry_down(cells, variable, role)
    if not counts and named in REMEDIES and named not in taken:
        cells.sources[named] = variable


def _without_unknown(cells: Cells, variable: Variable, unknown: set[str], role: str) -> None:
    """Other figures may stand beside ours, but a stray label among ages or years is a fault."""
    if not (unknown := unknown and unknown.intersection(cells.members(variable))):
        return None  # their rows may have gone with another variable's
    table, column = cells.table, pl.col(variable.column)
    role = role.removesuffix("_start")
    if cells.is_tidy and role == "unit":
        return table.note(f"these units are not understood, and change nothing: {listed(unknown)}")
    is_strict = cells.is_tidy or (variable.place != ACROSS and role in ("year", "age", "sex"))
    strays = [
        label
        for label in unknown
        if cells.is_tidy or not words.first("prose.derived", labels.folded(label))
        if _as_role(role, label).get("rest") != "of unknown sex" or cells.is_tidy
    ]
    if is_strict and strays and role in REMEDIES:
        row = cells.frame.filter(column.is_in(strays)).sort("line").row(0, named=True)
        problem, remedy = REMEDIES[role]
        fault = table.damaged(row["line"], problem.format(quoted(row[variable.column])), remedy)
        if len(unknown) == len(cells.members(variable)) and role == "measure":
            _refuse_foreign_measures(unknown)
        cells.layout.faults.append(fault)
        cells.frame = cells.frame.filter(~column.is_in(unknown))
        return None
    reason = "figures under labels that are not understood"
    cells.frame = table.leave_out(cells.frame, column.is_in(unknown), variable.column, reason)
    return None


def _refuse_foreign_measures(names: set[str]) -> None:
    ours = words.codes("measure")
    if not any(get_close_matches(name.lower(), ours) for name in names):
        raise UnusableError(f"its measures ({listed(names)}) are none of {', '.join(ours)}")


def _carry_down(cells: Cells, variable: Variable, role: str) -> None:
    """A row such as `Males` among the ages holds their total, and heads the rows below it."""
    if role == "age" or cells.frame.is_empty():
        return
    rows = cells.frame.select("line", role, variable.column).unique("line").sort("line")
    is_head = rows[role].is_not_null()
    is_headed = is_head[0] or (role == "sex" and labels.is_total(rows[variable.column][0]))
    if not is_headed or (is_head & is_head.shift(-1, fill_value=True)).any():
        raise UnusableError(f"one column has both the age and the {role}, but not one in the other")
    carried = rows.select("line", pl.col(role).forward_fill())
    cells.frame = cells.frame.drop(role).join(carried, on="line", maintain_order="left")
