"""Variables that the warehouse does not have, such as marital state or cause of death."""

import re

import polars as pl

from cohortcast.warehouse.publishers.tidy.variables import REMEDIES, Cells
from cohortcast.warehouse.reading import facts, labels, words
from cohortcast.warehouse.reading.base import UnsaidError, UnusableError, listed, quoted
from cohortcast.warehouse.reading.layout import ACROSS, DOWN, Variable
from cohortcast.warehouse.reading.partitions import is_whole

KEY = ["geo", "year", "day", "part", "sex", "age", "measure", "unit", "nationality", "origin"]
MOST_MEMBERS = 5000


def without_breakdowns(cells: Cells) -> None:
    """Keeps each breakdown's total, or else all its parts, which `group` then tells apart."""
    cells.frame = cells.frame.with_columns(group=pl.lit(""), groups=pl.lit(1, pl.Int64))
    key = [*(name for name in KEY if name in cells.frame.columns), "group"]
    unread = []
    for variable in sorted(cells.others, key=lambda variable: _order(cells, variable)):
        role = cells.role(variable)
        if _is_breakdown(cells, variable, role, key):
            _resolve(cells, variable, role)
        elif _is_worth_naming(cells, variable, role):
            unread.append(variable.name.lower() or variable.address)
    if unread:
        cells.table.note(f"these columns are not read: {listed(unread)}")


def _order(cells: Cells, variable: Variable) -> tuple[bool, bool, int]:
    """A breakdown's labels come before its codes, which then tell nothing more apart."""
    column = cells.frame[variable.column]
    is_named = cells.role(variable) in ("breakdown", "nationality", "sum")
    return not is_named, bool(column.head(100).str.contains(r"^\S*\d\S*$").all()), column.n_unique()


def _is_breakdown(cells: Cells, variable: Variable, role: str | None, key: list[str]) -> bool:
    if role in ("breakdown", "nationality", "sum"):
        return True
    if role in ("ignore", "remark") or cells.is_tidy:
        return False
    column = cells.frame[variable.column]
    if column.n_unique() > 1:
        is_sparse = 2 * (column == "").sum() > len(column)
        is_idle = is_sparse or _numbers_rows(cells, variable)
        return not is_idle and cells.tells_apart(variable, key)
    # A single label may say that only some are counted, unless it is a code.
    label = column[0] if len(column) else ""
    is_code = variable.place != ACROSS and re.fullmatch(
        r"\S*\d\S*|[A-Z]{1,3}|[A-Z]+[._][A-Z._]+", label
    )
    if words.meaning("prose.neutral", labels.folded(label)):
        return False
    return role in (None, *REMEDIES) and "rest" in facts.of_label(label) and not is_code


def _numbers_rows(cells: Cells, variable: Variable) -> bool:
    """As pandas and R do. Alone, such numbers would be all that describes a row."""
    column = cells.frame[variable.column]
    has_company = sum(other.place == DOWN for other in cells.layout.variables) > 1
    is_distinct = column.n_unique() == cells.frame["line"].n_unique()
    is_numeric = column.str.contains(r"^\d+$").all()
    return not variable.name and has_company and is_distinct and bool(is_numeric)


def _is_worth_naming(cells: Cells, variable: Variable, role: str | None) -> bool:
    if role in ("ignore", "remark", "code"):
        return cells.is_tidy and role != "ignore"
    members = [label for label in cells.members(variable)[:50] if not _is_total(label)]
    return bool(members) and (bool(variable.name) or any(map(str.isalpha, "".join(members))))


def _resolve(cells: Cells, variable: Variable, role: str | None) -> None:
    members, column = cells.members(variable), variable.column
    totals = [label for label in members[:MOST_MEMBERS] if _is_total(label)]
    if totals:
        reason = "a breakdown whose total is read"
        is_part = ~pl.col(column).is_in(totals)
        cells.frame = cells.table.leave_out(cells.frame, is_part, column, reason)
    elif role == "sum" or is_whole(members[:MOST_MEMBERS]):
        cells.table.note(f"{listed(members)} are summed")
        cells.frame = cells.frame.with_columns(
            group=pl.concat_str("group", column, separator="\t"),
            groups=pl.col("groups") * len(members),
        )
    else:
        raise _refusal(cells, variable, role, members)


def _is_total(label: str) -> bool:
    """`Total`, `All causes`, or `00 Total - Marital status`."""
    code, _, rest = label.partition(" ")
    uncoded = rest if rest and any(sign.isdigit() for sign in code) else label
    return facts.of_label(uncoded).keys() == {"total"}


def _refusal(cells: Cells, variable: Variable, role: str | None, members: list[str]) -> Exception:
    called = variable.name or variable.address
    is_known = role in ("breakdown", "nationality") or any(
        words.first(group, labels.folded(label))
        for label in members[:20]
        for group in ("prose.selection", "marital_state")
    )
    if is_known:
        return UnusableError(
            f"it covers only some groups of {called} ({listed(members)}) and gives no total, so "
            "it is a selection; export it with the total, or without that breakdown"
        )
    if role in REMEDIES:
        problem, remedy = REMEDIES[role]
        return UnusableError(f"{problem.format(quoted(members[0]))}. {remedy.removesuffix('.')}")
    is_uncounted = not (cells.title.one("measure") or cells.table.hints.measure)
    if variable.place == ACROSS and (len(members) == 1 or is_uncounted or "geo" in cells.sources):
        problem = f"its values are headed {listed(members)}, which is not understood"
        wanted = {"column": f"value={members[0]}"} | (
            {"measure": "MEASURE"} if is_uncounted else {}
        )
        return UnsaidError(problem, f"If {members[0]} counts all of its kind", wanted)
    problem = f"the labels of {called} ({listed(members)}) are not understood"
    has_area = len(members) == 1 and (cells.title.areas or cells.table.hints.geo)
    if "geo" not in cells.sources and role is None and not has_area:
        return UnsaidError(problem, "If they are areas", {"column": f"geo={called}"})
    if len(members) == 1:
        return UnsaidError(problem, "If it leaves nobody out", {"column": f"ignore={called}"})
    condition = "If they count everyone, and nobody twice"
    return UnsaidError(problem, condition, {"column": f"sum={called}"})
