"""Works out from its labels which variable each column of a cube is."""

import re
from collections.abc import Callable
from itertools import pairwise

import polars as pl

from cohortcast.warehouse.publishers.destatis import districts, vocabulary
from cohortcast.warehouse.publishers.destatis.cube import Cube
from cohortcast.warehouse.reading import citizenships, labels
from cohortcast.warehouse.reading.base import UnusableError, listed, translate
from cohortcast.warehouse.reading.partitions import is_whole
from cohortcast.warehouse.reading.table import Table

TOTALS = {"sex": labels.ALL, "age": labels.ALL, "citizenship": citizenships.TOTAL, "unit": "1"}
DEFAULTS = TOTALS | {"area": vocabulary.GERMANY}
Meaning = Callable[[str], str | None]


def identified(table: Table, cube: Cube) -> pl.DataFrame:
    """The cells with a column per variable that we know, and `part` for those that we sum."""
    frame = cube.cells.with_columns(
        *(pl.lit(code).alias(name) for name, code in DEFAULTS.items()),
        part=pl.lit(""),
        country=pl.lit(""),
        variant=pl.lit(""),
    )
    found: list[str] = []
    others = []
    described = cube.cells.select("^label_.*$")
    keys = _key_columns(described)
    spent = set(keys)
    for key, name in keys.items():
        if described[key].str.contains(districts.DISTRICT).any() and not found:
            frame = districts.with_districts(table, frame, key, name)
            found.append("area")
            spent |= {name, *(each for each in described.columns if _is_germany(described[each]))}
    for column in (name for name in described.columns if name not in spent):
        members = [label for label in frame[column].unique() if not vocabulary.is_total(label)]
        dimension, meaning = _dimension(members, cube)
        if dimension and (dimension not in found or dimension == "area"):
            frame = _with_dimension(table, frame, column, dimension, meaning)
            found.append(dimension)
        elif members and not (dimension and column.startswith("label_title")):
            others.append(column)
    _check_required(cube, found, frame)
    for column in others:
        frame = _without_breakdown(table, frame, column)
    return frame


def _is_germany(column: pl.Series) -> bool:
    return {labels.match(vocabulary.AREAS, text) for text in column.unique()} == {
        vocabulary.GERMANY
    }


def _key_columns(described: pl.DataFrame) -> dict[str, str]:
    """Each column of keys, such as 06 or DG, with that of the names to its right."""

    def is_key(column: pl.Series, name: pl.Series) -> bool:
        keys = column.unique()
        is_coded = keys.str.contains(r"^(?:DG|\d{2,12}|[A-Z-]+-\d+)$").all()
        is_time = all(map(vocabulary.time, keys))
        return (
            is_coded and not is_time and described.n_unique([column.name, name.name]) == len(keys)
        )

    return {left.name: right.name for left, right in pairwise(described) if is_key(left, right)}


def _is_by_citizenship(cube: Cube) -> bool:
    return cube.statistic == "12711" and bool(re.search("(?i)staatsangeh|citizenship", cube.title))


def _dimension(members: list[str], cube: Cube) -> tuple[str | None, Meaning]:
    """The variable that explains most labels. One known measure or unit among others is enough."""
    meanings = list(vocabulary.DIMENSIONS.items())
    if _is_by_citizenship(cube):
        meanings.append(("citizenship", citizenships.code))
    hits = [sum(meaning(label) is not None for label in members) for _, meaning in meanings]
    dimension, meaning = meanings[hits.index(max(hits))]
    needed = 1 if dimension in {"series", "unit"} else max(1, len(members) / 2)
    return dimension if max(hits) >= needed else None, meaning


def _with_dimension(
    table: Table, frame: pl.DataFrame, column: str, dimension: str, meaning: Meaning
) -> pl.DataFrame:
    # The total of some states is the total of those selected, and so no area of ours.
    total = TOTALS.get(dimension)
    code = translate(
        frame, column, lambda text: total if vocabulary.is_total(text) else meaning(text)
    )
    if dimension == "area":  # a state in one column outranks Germany in another
        code = pl.when(code == vocabulary.GERMANY).then("area").otherwise(code)
    frame = frame.with_columns(code.alias(dimension), label=column)
    is_unknown = pl.col(dimension).is_null()
    if dimension in {"time", "age"}:
        is_total = translate(frame, column, vocabulary.is_total, pl.Boolean)
        table.refuse(frame, is_unknown & ~is_total, f"{{label}} cannot be read as {dimension}")
    if dimension == "series":
        frame = frame.with_columns(measure_unit=translate(frame, column, _unit_in_measure))
    if meaning is citizenships.code:  # several labels may share a code, and are then summed
        frame = frame.with_columns(country=column)
    kinds = {"series": "other measures", "unit": "other units", "area": "other areas"}
    return table.leave_out(frame, is_unknown, "label", kinds.get(dimension, "unknown labels"))


def _unit_in_measure(label: str) -> str | None:
    return labels.match(vocabulary.UNITS, vocabulary.split_unit(label)[1] or "")


def _check_required(cube: Cube, found: list[str], frame: pl.DataFrame) -> None:
    if "series" not in found:
        held = listed(frame.get_column("label_measure", default=pl.Series([cube.title])))
        raise UnusableError(
            f"it holds none of population, births, deaths, migration across the national border "
            f"and employment ({held})"
        )
    if cube.statistic == vocabulary.PROJECTIONS and "variant" not in found:
        raise UnusableError("it is a projection that names no variant")
    if "time" not in found:
        raise UnusableError("it is a GENESIS table that names no year")
    is_local = re.search(r"(?i)\b(kreise|gemeinden|regierungsbez|districts|municipal)", cube.title)
    if is_local and "parent" not in frame.columns:
        raise UnusableError("it is by district or municipality, but has no keys of districts")
    if "area" not in found and not re.search("Deutschland|Germany", cube.title):
        raise UnusableError("it is a GENESIS table of an area other than Germany and its states")
    # Germany as the only citizenship reads as a second area, and Germans would pass for everyone.
    if _is_by_citizenship(cube) and "citizenship" not in found and found.count("area") > 1:
        raise UnusableError("it lists no foreign citizenship; export it with all citizenships")
    if "age" in found and re.search(r"(?i)alter des vaters|age of (the )?father", cube.title):
        raise UnusableError("it is by the father's age; export the table by the mother's")


def _without_breakdown(table: Table, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """Keeps the total of a variable that we do not use, or else all its parts, to be summed."""
    is_total = translate(frame, column, vocabulary.is_total, pl.Boolean)
    members = frame[column].unique().to_list()
    if any(map(vocabulary.is_total, members)):
        return table.leave_out(frame, ~is_total, column, "a breakdown whose total is read")
    if is_whole(members, trusts_others=True):
        expected = pl.col("parts") if "parts" in frame.columns else pl.lit(1)
        return frame.with_columns(
            part=pl.concat_str("part", column, separator=" ").str.strip_chars(),
            parts=expected * len(members),
        )
    raise UnusableError(
        f"it covers only some groups ({listed(members)}) and gives no total; export it with "
        "the total, or without that breakdown"
    )
