"""Finds a table's titles, header rows, and columns of labels and of values, from its first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from cohortcast.warehouse.areas import named_area
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.hints import Hints
from cohortcast.warehouse.reading.table import HEAD_ROWS, Row, check_size
from cohortcast.warehouse.reading.totals import bounds

SAMPLE_ROWS = 300
_DIGITS = r"[-+−–(]?[.,]?[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+)?[-)]?"  # noqa: RUF001
FOOTNOTE_MARK = r"\s*(?:\*+|\(?[bepru]\)?|\[[a-z]\])"
_MARKERS = r"[-–—/x:…]|\.{1,6}|NA|N/A|NaN|nan|null|\[[a-z]\]"  # noqa: RUF001
NUMBER = rf"^{_DIGITS}(?:\s*%|{FOOTNOTE_MARK})?$"
VALUE = rf"{NUMBER}|^(?:{_MARKERS})$"
FLAG = r"[a-z*]{0,3}|\( ?\)"
UNNAMED = r"(?i)unnamed: \d+(?:_level_\d+)?|\.\.\.\d+|__index_level_\d+__"
PROSE_WORDS = 5


class _Extent(NamedTuple):
    """Of the rows that have numbers."""

    left: int
    usual: float
    """How many of their cells are filled."""
    width: int


@dataclass
class Outline:
    titles: list[Row]
    headers: list[Row]
    hints: Hints
    is_long: bool = False
    """Whether one column is named as that of the values."""
    width: int = 0
    values: list[int] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    """The name of each column of labels."""
    flags: dict[int, int] = field(default_factory=dict)
    """The column that qualifies each column of values."""
    innermost: int = 0
    """The last column in which nearly every row has a label."""

    def role(self, heading: str) -> str | None:
        given = self.hints.role_of(heading)
        return None if given == "value" else given or facts.name_role(heading)

    def above(self, index: int) -> list[str]:
        cells = (row.cells[index] for row in self.headers if index < len(row.cells))
        return [cell for cell in cells if cell and not re.fullmatch(UNNAMED, cell)]

    @property
    def left_of_values(self) -> list[int]:
        return [index for index in self.labels if index < self.values[0]]

    @property
    def headed_width(self) -> int:
        return 1 + max(
            self.values + [i for i, name in self.labels.items() if name and self.is_long]
        )

    def level_name(self, level: int) -> str:
        """The name of a header row's variable: above its labels, or else to their left."""
        over = self.headers[level - 1].cells[self.values[0] :][:1] if level else []
        left = self.headers[level].cells[: self.values[0]]
        names = [*over, *(cell for cell in left if cell not in self.labels.values())]
        return next(filter(self.role, names), "")


def outline(rows: list[Row], hints: Hints, tidy_header: Row | None = None) -> Outline | None:
    check_size(len(rows), max((len(row.cells) for row in rows), default=0))
    if tidy_header:
        titles = [row for row in rows if row.line < tidy_header.line]
        shape: Outline | None = Outline(titles, [tidy_header], hints, is_long=True)
    else:
        shape = _long(rows, hints) or _crossed(rows, hints)
    if shape is None:
        return None
    body = [row for row in rows if row.line > shape.headers[-1].line]
    _make_room_for_row_names(shape, body)
    valued = [row for row in body if _has_values(row)]
    shape.width = max(_filled(row)[-1] for row in (*shape.headers, *valued) if any(row.cells)) + 1
    columns = [_column(valued, index) for index in range(shape.width)]
    shape.values = _value_columns(shape, columns)
    if not shape.values:
        return None
    for index in sorted(set(range(shape.width)) - set(shape.values)):
        name = "".join(shape.above(index)[-1:])
        is_flag = all(re.fullmatch(FLAG, cell) for cell in columns[index])
        if is_flag and index - 1 in shape.values and not (shape.is_long or shape.role(name)):
            shape.flags[index - 1] = index
        elif index < shape.values[0] or name or (any(columns[index]) and not shape.is_long):
            shape.labels[index] = name
    dense = [index for index in shape.left_of_values if _share(columns[index], ".") > 0.9]
    shape.innermost = max(dense or shape.labels or [0])
    return shape if shape.labels else None


def _filled(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row.cells) if cell]


def _column(rows: Sequence[Row], index: int) -> list[str]:
    return [row.cells[index] if index < len(row.cells) else "" for row in rows]


def _share(cells: Sequence[str], pattern: str) -> float:
    return sum(bool(re.match(pattern, cell)) for cell in cells) / max(len(cells), 1)


def _is_numeric(cells: Sequence[str]) -> bool:
    return _share(list(filter(None, cells)), VALUE) >= 0.5


def _has_values(row: Row) -> bool:
    cells = list(filter(None, row.cells))
    return len(cells) > 1 and (_is_numeric(cells) or any(re.match(NUMBER, cell) for cell in cells))


def _long(rows: list[Row], hints: Hints) -> Outline | None:
    """A header that names the one column of values, and another variable."""
    for position, row in enumerate(rows[:HEAD_ROWS]):
        roles = [hints.role_of(cell) or facts.name_role(cell) for cell in row.cells if cell]
        is_chosen = any(hints.role_of(cell) == "value" for cell in row.cells)
        is_header = not _has_values(row) and len(set(roles) - {None}) > 1
        if is_header and (is_chosen or roles.count("value") == 1):
            return Outline(rows[:position], [row], hints, is_long=True)
    return None


def _crossed(rows: list[Row], hints: Hints) -> Outline | None:
    valued = [row for row in rows if _has_values(row)]
    if not valued:
        return None
    extent = _Extent(
        left=min(_filled(row)[0] for row in valued),
        usual=median(len(_filled(row)) for row in valued),
        width=int(median(len(row.cells) for row in valued)),
    )
    start = _first_of_body(rows, extent)
    body = [row for row in rows[start:] if _has_values(row)]
    left = min((_filled(row)[0] for row in body), default=0)
    numeric = (n for n in range(left + 1, extent.width) if _is_numeric(_column(body, n)))
    if not (first_value := next(numeric, 0)):
        return None
    top, end = _header_rows(rows, start, first_value, extent)
    return Outline(rows[:top], rows[top:end], hints) if top < end else None


def _first_of_body(rows: list[Row], extent: _Extent) -> int:
    """Values come below a header, and so the first row that is no title holds none."""
    is_headed = False
    for position, row in enumerate(rows):
        if is_headed and _has_values(row) and not _is_numeric_heading(row, extent.left):
            return position
        is_headed |= any(row.cells[extent.left + 1 :]) and not _is_title(row, extent)
    return len(rows)


def _header_rows(rows: list[Row], start: int, first_value: int, extent: _Extent) -> tuple[int, int]:
    """Upwards from the body: the first labels of sections, the header, and then the titles."""

    def is_names(row: Row) -> bool:
        return any(row.cells) and all(facts.name_role(cell) for cell in row.cells if cell)

    def is_over_values(row: Row) -> bool:
        return any(row.cells[first_value:])

    def is_centred_section(position: int) -> bool:
        own, later = rows[position], rows[start:]
        is_one_of_several = any(_filled(r) == _filled(own) and r.text != own.text for r in later)
        return len(_filled(own)) == 1 and is_one_of_several and is_over_values(rows[position - 1])

    end = start
    while end and not is_names(rows[end - 1]):
        if is_over_values(rows[end - 1]) and not is_centred_section(end - 1):
            break
        end -= 1
    top, has_headings = end, False
    while top:
        row = rows[top - 1]
        if is_names(row):
            if has_headings and len(_filled(row)) == 1 and not is_over_values(row):
                break
        elif not is_over_values(row) or (has_headings and _is_title(row, extent)):
            break
        top, has_headings = top - 1, has_headings or is_over_values(row)
    return (top, end) if has_headings else (0, 0)


def _is_title(row: Row, extent: _Extent) -> bool:
    """A sentence, perhaps split at its commas, or a fact such as `Year: 2020` in two cells."""
    filled = _filled(row)
    if not filled:
        return True
    first, *others = [row.cells[index] for index in filled]
    is_named = [facts.name_role(cell) or "measure" in facts.of_label(cell) for cell in others]
    if others and all(is_named) and facts.name_role(first) not in (None, "measure"):
        return False
    is_ragged = len(row.cells) < extent.width
    if len(first.split()) >= PROSE_WORDS and (not others or filled[0] == 0):
        return is_ragged or not any(map(_is_label, others))
    is_unbroken = filled[0] <= extent.left and filled[-1] - filled[0] == len(others)
    return is_unbroken and len(filled) < extent.usual and (len(filled) <= 2 or is_ragged)


def _is_label(text: str) -> bool:
    return "rest" not in facts.of_label(text) or bool(named_area(text))


def _is_numeric_heading(row: Row, left: int) -> bool:
    """Whether the numbers of a row are years or ages, or the unit 1000."""
    first = next(index for index, cell in enumerate(row.cells) if re.match(VALUE, cell))
    stub = [cell for cell in row.cells[:first] if cell]
    if first <= left or any(facts.of_label(cell).keys() <= {"age", "sex", "year"} for cell in stub):
        return sum(bool(_age_bounds(cell)) for cell in set(stub)) > 1 and first > left
    texts = [cell for cell in dict.fromkeys(row.cells[first:]) if cell]
    texts = [cell for cell in texts if re.match(VALUE, cell) or _age_bounds(cell)]
    is_corner = all(facts.name_role(cell) for cell in stub)
    if texts == ["1000"]:
        return is_corner
    years = [int(facts.of_label(cell).get("year", 0)) for cell in texts]
    if all(years):
        steps = {later - earlier for earlier, later in pairwise(years)}
        return is_corner or (len(years) > 3 and steps in ({1}, {-1}))
    return _are_ages([cell for cell in texts if cell != "999"], fewest=3 if is_corner else 6)


def _age_bounds(cell: str) -> tuple[int, int] | None:
    said = facts.of_label(cell)
    low, high = bounds(said.get("age") or said.get("number") or "")
    return None if low is None or high is None or low > labels.OLDEST else (low, high)


def _are_ages(cells: Sequence[str], fewest: int) -> bool:
    """Whether each follows on the one before, or they start groups."""
    classes = list(filter(None, map(_age_bounds, cells)))
    follows = (
        later == end + 1 or (later % 5 == 0 and 0 < later - low <= 10)
        for (low, end), (later, _) in pairwise(classes)
    )
    return len(classes) == len(cells) >= fewest and all(follows)


def _make_room_for_row_names(shape: Outline, body: list[Row]) -> None:
    """R writes no heading, and no separator, for its column of row names."""
    header = shape.headers[-1]
    lengths = {len(row.cells) for row in body}
    is_shifted = lengths == {len(header.cells) + 1} and any(row.cells[-1] for row in body)
    if is_shifted and len({row.cells[0] for row in body}) == len(body) > 1:
        shape.headers = [Row(row.line, ["", *row.cells]) for row in shape.headers]


def _value_columns(shape: Outline, columns: list[list[str]]) -> list[int]:
    headings = {index: shape.above(index) for index in range(shape.width)}
    if shape.is_long:
        names = {index: above[0] for index, above in headings.items() if above}
        chosen = [index for index, name in names.items() if shape.hints.role_of(name) == "value"]
        named = [index for index, name in names.items() if shape.role(name) == "value"]
        return chosen or sorted(named, key=lambda index: names[index].lower() != "value")[:1]

    def is_named(index: int) -> bool:
        return bool(headings[index]) and shape.role(headings[index][-1]) not in (None, "value")

    def is_labelled(index: int) -> bool:
        return any(facts.of_label(cell).keys() - {"rest"} for cell in headings[index])

    numeric = [
        index
        for index, cells in enumerate(columns)
        if headings[index] and not is_named(index)
        if _is_numeric(cells) or (not any(cells) and is_labelled(index) and index)
    ]
    if len(numeric) > 1 and not any(map(any, columns[: numeric[0]])):
        # Rows need a label, and the first column has them unless another one does.
        has_other = any(is_named(index) for index in headings)
        numeric = numeric if has_other and is_labelled(numeric[0]) else numeric[1:]
    texts = [
        index
        for index in range(max(numeric, default=0))
        if index not in numeric and _share(columns[index], rf"(?!(?:{FLAG})$).") > 0.5
    ]
    return [index for index in numeric if is_labelled(index) or index > max(texts, default=-1)]
