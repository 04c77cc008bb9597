"""The area of each value: from a variable, from the title, or from the user."""

import re

import polars as pl

from cohortcast.warehouse.areas import area_code, known_area, named_area
from cohortcast.warehouse.publishers.tidy.variables import SYNONYMS, Cells
from cohortcast.warehouse.reading import facts, labels
from cohortcast.warehouse.reading.base import UnusableError, listed, translate
from cohortcast.warehouse.reading.layout import DOWN, Variable
from cohortcast.warehouse.reading.table import Table

MOSTLY = 0.75
MANY_PLACES = 6


def with_clean_names(table: Table, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """For names that the user chooses, and that must match from row to row and file to file."""
    name = pl.col(column)
    frame = frame.with_columns(name.str.normalize("NFC").str.replace_all(r"\s+", " "))
    table.refuse(frame, name == "", f"{column} is empty", "Fill it in every row.")
    is_garbled = name.str.contains("[\\p{Cc}\ufffd]")
    table.refuse(frame, is_garbled, f"{{{column}}} is garbled", "Retype it and save as UTF-8.")
    accented = [text for text in frame[column].drop_nulls().unique() if not text.isascii()]
    if accented and table.guesses_letters():
        table.note(f"it is not UTF-8, and is read as Western European text: {listed(accented)}")
    return frame


def with_own_areas(table: Table, frame: pl.DataFrame, also: str = "geo") -> pl.DataFrame:
    """`area` from a column `geo` of countries and own codes. `also` is another column of areas."""
    for column in dict.fromkeys(["geo", also]):
        frame = with_clean_names(table, frame, column)
    spellings = pl.concat([frame["geo"], frame[also]]).drop_nulls().unique(maintain_order=True)
    short = [text for text in spellings if re.fullmatch("[A-Za-z]{2}", text)]
    # BY and BE beside NW and HH are German states, not Belarus and Belgium.
    own = short if not all(map(known_area, short)) else []
    if any(map(known_area, own)):
        table.note(f"{listed(own)} are taken as your own codes, since not all are countries")
    areas: dict[str, str] = {}
    for text in spellings:
        areas.setdefault(text.lower(), text.upper() if text in own else area_code(text))
    area, other = (translate(frame, name, lambda t: areas[t.lower()]) for name in ("geo", also))
    return frame.with_columns(other, area=area)


def find_origins(cells: Cells) -> None:
    """Moves within a country may have a column `origin`, which is empty for other measures."""
    found = [variable for variable in cells.others if variable.name.lower() == "origin"]
    is_move = pl.col("measure") == "internal_migrants"
    origin = pl.lit(None, pl.String)
    if found and cells.is_tidy and cells.frame.select(is_move.any()).item():
        origin = pl.col(found[0].column).replace("", None)
        cells.others.remove(found[0])
        problem, remedy = "only internal_migrants have an origin", "Leave it empty."
        cells.table.refuse(cells.frame, origin.is_not_null() & ~is_move, problem, remedy)
    cells.frame = cells.frame.with_columns(origin=origin)


def find_places(cells: Cells) -> None:
    """Sets `geo` to the label of each value's place, if a variable gives it."""
    found = _place_variables(cells)
    if not found:
        return
    sizes = {variable: len(cells.members(variable)) for variable in found}
    finest = [variable for variable in found if sizes[variable] >= MOSTLY * max(sizes.values())]
    chosen = min(finest, key=lambda variable: _digit_share(cells.members(variable)))
    label, rest = pl.col(chosen.column), [pl.col(v.column) for v in found if v != chosen]
    if rest:  # a subtotal has only one of code and name, and two places may share a name
        other = pl.concat_str(rest, separator=" ").str.strip_chars()
        label = pl.when(label == "").then(other).otherwise(label)
        is_shared = other.n_unique().over(label) > 1
        label = pl.when(is_shared).then(pl.format("{} ({})", label, other)).otherwise(label)
    cells.frame = cells.frame.with_columns(geo=label)
    cells.sources["geo"] = chosen
    cells.others = [variable for variable in cells.others if variable not in found]


def _is_own_column(cells: Cells, variable: Variable) -> bool:
    name = variable.name.lower()
    return name == "geo" or (cells.is_tidy and SYNONYMS.get(name) == "geo")


def _place_variables(cells: Cells) -> list[Variable]:
    others, hints = cells.others, cells.table.hints
    if chosen := [v for v in others if hints.role_of(v.name, v.address) == "geo"]:
        return chosen
    if cells.is_tidy and (own := [v for v in others if _is_own_column(cells, v)]):
        return [min(own, key=lambda variable: variable.name.lower() != "geo")]
    named = [variable for variable in others if cells.role(variable) == "geo"]
    unnamed = [variable for variable in others if not variable.name and not cells.role(variable)]
    if cells.title.variables & {"breakdown", "nationality"} and not named:
        unnamed = [v for v in unnamed if "geo" in cells.title.variables and _has_areas(cells, v)]
    texts = [v for v in unnamed if _digit_share(cells.members(v)) < 0.5]
    found = named or [variable for variable in texts if _has_areas(cells, variable)][:1]
    found = found or (texts if len(texts) == 1 and "geo" in cells.title.variables else [])
    codes = [variable for variable in others if cells.role(variable) == "code"]
    if not found:
        return [v for v in codes if all(map(known_area, cells.members(v)))][:1]
    twins = [v for v in [*codes, *unnamed] if v not in found and _is_twin(cells, v, found[0])]
    return found + twins


def _is_twin(cells: Cells, variable: Variable, place: Variable) -> bool:
    """Whether a variable gives the same places by code or by name."""
    pairs = cells.frame.n_unique([variable.column, place.column])
    sizes = [len(cells.members(each)) for each in (variable, place)]
    is_code = any(_digit_share(cells.members(each)) >= 0.5 for each in (variable, place))
    return variable.place == place.place == DOWN and is_code and min(sizes) >= MOSTLY * pairs


def _has_areas(cells: Cells, variable: Variable) -> bool:
    return any(len(label) > 3 and _named(label) for label in cells.members(variable)[:5000])


def _digit_share(members: list[str]) -> float:
    """Of labels that are codes: with a digit and no space."""
    return sum(bool(re.fullmatch(r"\S*\d\S*", label)) for label in members) / max(len(members), 1)


def _bare(label: str) -> str:
    """Without the code that PxWeb puts before a name."""
    return re.sub(r"^\d+ +(?=\D)", "", label)


def _named(label: str) -> str | None:
    return named_area(_bare(label))


def only_place(cells: Cells) -> str | None:
    """The name of the one place that the table is about, if it is not one of several."""
    if "geo" not in cells.sources:
        return ", ".join(dict.fromkeys(cells.title.places or cells.title.areas))
    members = cells.frame["geo"].unique()
    if len(members) != 1 or _is_own_column(cells, cells.sources["geo"]):
        return None
    return "" if _is_total(members[0]) else None if _named(members[0]) else _bare(members[0])


def _is_total(label: str) -> bool:
    return facts.of_label(_bare(label)).keys() == {"total"}


def whole_area(cells: Cells) -> str | None:
    """The area that the title or the user gives for the whole table."""
    title, given = cells.title, cells.table.hints.geo
    titled = title.areas[0] if len(set(title.areas)) == 1 and not title.places else None
    if not given:
        return titled
    if titled and known_area(given) not in (None, titled):
        raise UnusableError(f"its title names the area {titled}, and it is given as {given}")
    return area_code(given)


def with_areas(cells: Cells) -> pl.DataFrame:
    table, frame = cells.table, cells.frame
    place = only_place(cells)
    if place is not None and (table.hints.geo or not place or "geo" not in cells.sources):
        cells.used["geo"] = table.hints.geo and whole_area(cells)
        return frame.with_columns(area=pl.lit(whole_area(cells)))
    if cells.is_tidy and _is_own_column(cells, cells.sources["geo"]):
        return with_own_areas(
            table, frame, also="geo" if frame["origin"].is_null().all() else "origin"
        )
    frame = with_clean_names(table, frame, "geo")
    sizes = dict(frame.group_by("geo", maintain_order=True).agg(pl.col("value").max()).iter_rows())
    totals = [label for label in sizes if _is_total(label)]
    areas: dict[str, str | None] = dict(_codes({k: v for k, v in sizes.items() if k not in totals}))
    if totals:
        areas |= dict.fromkeys(totals, whole_area(cells))
        cells.used["geo"] = table.hints.geo and whole_area(cells)
    frame = frame.with_columns(area=translate(frame, "geo", areas.get))
    return table.leave_out(frame, pl.col("area").is_null(), "geo", "a total of no named area")


def _codes(sizes: dict[str, float]) -> dict[str, str]:
    """Among places that we do not know, Georgia is no country, unless it holds the others."""
    known = {label: code for label in sizes if (code := _named(label))}
    if sizes and len(known) < MOSTLY * len(sizes):
        largest = max(sizes, key=lambda label: sizes[label])
        is_whole = len(sizes) >= MANY_PLACES or 2.02 * sizes[largest] >= sum(sizes.values())
        country = known.get(largest, "")[:3] if is_whole else ""
        known = {
            label: code
            for label, code in known.items()
            if code[:3] == country or ("-" in code and len(label) > 3)
        }
    names = [labels.folded(_bare(label)) for label in sizes]
    is_distinct = len(set(names)) == len(names)
    own = {label: _bare(label) if is_distinct else label for label in sizes}
    # A place's name must not pass for a country's code.
    return {
        k: f"{name} (place)" if known_area(name) == name else name for k, name in own.items()
    } | known
