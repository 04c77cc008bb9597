"""Finds a table's titles, header rows, and columns of labels and of values, from its first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from cohortcast.warehouse.areas import named_area
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.hints import Hints
from cohortcast.warehouse.reading.table import HEAD_ROWS, Row, check_size

SAMPLE_ROWS = 300
_DIGITS = r"[-+−–(]?[.,]?[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+)?[-)]?"  # noqa: RUF001
FOOTNOTE_MARK = r"\s*(?:\*+|\(?[bepru]\)?|\[[a-z]\])"
_MARKERS = r"[-–—/x:…]|\.{1,6}|NA|N/A|NaN|nan|null|\[[a-z]\]"  # noqa: RUF001
NUMBER = rf"^{_DIGITS}(?:\s*%|{FOOTNOTE_MARK})?$"
VALUE = rf"{NUMBER}|^(?:{_MARKERS})$"
FLAG = r"[a-z*]{0,3}|\( ?\)"
UNNAMED = r"(?i)unnamed: \d+(?:_level_\d+)?|\.\.\.\d+|__index_level_\d+__"
PROSE_WORDS = 5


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
    return len(_filled(row)) > 1 and any(re.match(VALUE, cell) for cell in row.cells)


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
    usual = median(len(_filled(row)) for row in valued)
    start = next((i for i in range(len(rows)) if _starts_body(rows[: i + 1], usual)), 0)
    body = [row for row in valued if row.line >= rows[start].line]
    left = min((_filled(row)[0] for row in body), default=0)
    width = max((len(row.cells) for row in body), default=0)
    numeric = [index for index in range(left + 1, width) if _is_numeric(_column(body, index))]
    if not start or not numeric:
        return None
    centred = {tuple(_filled(row)) for row in rows[start:] if len(_filled(row)) == 1}

    def is_names(row: Row) -> bool:
        return all(facts.name_role(cell) for cell in row.cells if cell)

    def is_over_values(row: Row) -> bool:
        return bool(_filled(row)) and _filled(row)[-1] >= numeric[0]

    end = start  # of the header: between it and the values stand the first labels of sections
    while end and not is_names(row := rows[end - 1]):
        if is_over_values(row) and tuple(_filled(row)) not in centred:
            break
        end -= 1
    top = end
    while top and any((row := rows[top - 1]).cells):
        has_headings = any(map(is_over_values, rows[top:end]))
        if not (is_over_values(row) or (is_names(row) and (not has_headings or row.cells[1:]))):
            break
        if has_headings and not is_names(row) and _is_title(row, usual, width):
            break
        top -= 1
    has_header = any(map(is_over_values, rows[top:end]))
    return Outline(rows[:top], rows[top:end], hints) if has_header else None


def _is_title(row: Row, usual: float, width: int) -> bool:
    """A sentence, perhaps split at its commas, or a fact such as `Year: 2020` in two cells."""
    filled = _filled(row)
    texts = [row.cells[index] for index in filled]
    if len(texts[0].split()) >= PROSE_WORDS and (len(filled) == 1 or filled[0] == 0):
        return len(filled) == 1 or not any(map(_is_label, texts[1:])) or len(row.cells) < width
    is_short = filled == list(range(len(filled))) and len(filled) < usual
    return is_short and (len(filled) <= 2 or len(row.cells) < width)


def _is_label(text: str) -> bool:
    return "rest" not in facts.of_label(text) or bool(named_area(text))


def _starts_body(rows: list[Row], usual: float) -> bool:
    """Whether the last row holds values, and not years or ages as headings."""
    *before, row = rows
    earlier = [other for other in before if len(_filled(other)) > 2 or other.cells[:1] == [""]]
    if not _has_values(row) or (len(_filled(row)) == 2 < usual - 1 and not earlier):
        return False
    first = next(index for index, cell in enumerate(row.cells) if re.match(VALUE, cell))
    numbers = [cell for cell in row.cells if re.match(VALUE, cell) and not facts.name_role(cell)]
    stub = [cell for cell in row.cells[:first] if cell]
    if not numbers or any(facts.of_label(cell).keys() <= {"age", "sex", "year"} for cell in stub):
        return bool(numbers) and not (first > 1 and _is_run(numbers) and not earlier)
    is_headed = any(len(_filled(other)) > 1 or other.cells[:1] == [""] for other in before[-1:])
    is_corner = first > 0 and all(facts.name_role(cell) for cell in stub)
    if all("year" in facts.of_label(cell) for cell in numbers) or set(numbers) == {"1000"}:
        return not (is_corner or not is_headed or (first > 0 and _is_run(numbers)))
    return not (first > 0 and _is_run(numbers) and (is_corner or not earlier))


def _is_run(cells: Sequence[str]) -> bool:
    """Whether numbers count up or down as years and ages do, perhaps several times over."""
    said = [facts.of_label(cell) for cell in dict.fromkeys(cells)]
    texts = [each.get("year") or each.get("number") for each in said if "age" not in each]
    if len(said) < 3 or not all(texts):
        return False
    numbers = [int(text or 0) for text in texts if text != "999"]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    is_age_or_year = all(n <= labels.OLDEST or n >= labels.FIRST_YEAR for n in numbers)
    return is_age_or_year and (steps <= {1, 4, 5, 10} or steps == {-1})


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
