"""The OECD's GDP per hour worked, from its data explorer and its two former portals."""

import polars as pl

from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.base import Reading, UnusableError, listed, translate
from cohortcast.warehouse.reading.numbers import with_numbers
from cohortcast.warehouse.reading.table import Table

ROLES = {
    "area": ("ref_area", "location"),
    "time": ("time_period", "time"),
    "text": ("obs_value", "value"),
    "flag": ("obs_status", "flag_codes"),
}
SUBJECT_COLUMNS = ("indicator", "subject", "measure")
PRODUCTIVITY = r"^(T_)?GDPHR(S|WKD)(_V)?$"
# What a level at constant prices has in each of these columns, if the file has the column.
REQUIRED = {
    "freq": ("^A$", "periods other than years"),
    "frequency": ("^A$", "periods other than years"),
    "activity": ("^_T$", "single industries"),
    "price_base": ("^(L|LR|Q)$", "current prices"),
    "transformation": ("^(N|_Z|IX)$", "growth rates"),
    "unit_measure": ("^(USD|XDC|IX)", "other units"),
    "measure": ("^(USD|IDX[0-9]+|VPVOB|[0-9]{4}Y|GDPHRS)$", "current prices or growth rates"),
}
SERIES_COLUMNS = ("measure", "unit_measure", "price_base", "conversion_type", "transformation")


def read(table: Table) -> Reading | None:
    header = table.find_header(_is_header)
    if header is None:
        return None
    names = [name.partition(":")[0] for name in header.names]
    wanted = ROLES | {name: (name,) for name in (*SUBJECT_COLUMNS, *REQUIRED, *SERIES_COLUMNS)}
    columns = {
        role: names.index(found[0])
        for role, options in wanted.items()
        if (found := [name for name in options if name in names])
    }
    frame = table.frame(header, columns)
    is_own = "flag" in columns or bool({"ref_area", "frequency", "subject"} & set(names))
    if not is_own and not any("GDPHR" in row.text.upper() for row in table.head):
        return None
    frame = frame.with_columns(pl.exclude("line", "text").str.replace(":.*", "").str.to_uppercase())
    frame = _productivity(table, frame.filter(pl.col("text") != ""))
    frame = frame.with_columns(area=translate(frame, "area", known_area), code="area")
    frame = table.leave_out(frame, pl.col("area").is_null(), "code", "areas that are not countries")
    frame = frame.with_columns(year=translate(frame, "time", labels.year, pl.Int32))
    table.refuse(frame, pl.col("year").is_null(), "{time} is not a year")
    frame = with_numbers(table, _one_series_an_area(table, frame), is_count=pl.lit(False))
    table.refuse(frame, pl.col("value") <= 0, "{text} is no level of productivity")
    flag = pl.col("flag").replace("", None) if "flag" in columns else pl.lit(None, pl.String)
    rows = table.without_repeats(frame, ("area", "year")).select(
        "area", "year", "value", series=pl.lit("gdp_per_hour"), flag=flag
    )
    return Reading("oecd", [rows])


def _is_header(names: list[str]) -> bool:
    present = {name.partition(":")[0] for name in names}
    needed = (ROLES["area"], ROLES["time"], ROLES["text"], SUBJECT_COLUMNS)
    return all(present.intersection(options) for options in needed)


def _productivity(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    subjects = [name for name in SUBJECT_COLUMNS if name in frame.columns]
    is_wanted = pl.any_horizontal(pl.col(subjects).str.contains(PRODUCTIVITY))
    if frame.filter(is_wanted).is_empty():
        held = listed(frame[subjects[0]].unique()) or "no values"
        raise UnusableError(f"it holds {held}; of the OECD's series, GDP per hour worked is read")
    frame = table.leave_out(frame, ~is_wanted, subjects[0], "other series than GDP per hour")
    for name, (pattern, reason) in REQUIRED.items():
        if name in frame.columns:
            frame = table.leave_out(frame, ~pl.col(name).str.contains(pattern), name, reason)
    return frame


def _one_series_an_area(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Dollars and indices grow alike, but must not be mixed. The longest series is kept."""
    units = [name for name in SERIES_COLUMNS if name in frame.columns]
    frame = frame.with_columns(
        unit=pl.concat_str([pl.lit(""), *units], separator=" ").str.strip_chars()
    )
    frame = frame.with_columns(years=pl.len().over("area", "unit"))
    best = pl.col("unit").sort_by("years", "unit").last().over("area")
    return table.leave_out(frame, pl.col("unit") != best, "unit", "the same series in other units")
