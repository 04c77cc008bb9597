"""Districts, by their official keys. The first two digits of a key are those of the state."""

import polars as pl

from cohortcast.warehouse.publishers.destatis.vocabulary import GERMANY
from cohortcast.warehouse.reading.table import Table

_IN_ORDER = "SH HH NI HB NW HE RP BW BY SL BE BB MV SN ST TH"
STATES = {f"{n:02}": f"{GERMANY}-{code}" for n, code in enumerate(_IN_ORDER.split(), start=1)}
# A state that is one district may be listed only as a state.
CITY_STATES = ("02", "11")
DISTRICT = r"^\d{5}$"


def with_districts(table: Table, frame: pl.DataFrame, keys: str, names: str) -> pl.DataFrame:
    key = pl.col(keys)
    listed = frame[keys].unique()
    unlisted = [state for state in CITY_STATES if f"{state}000" not in listed]
    cities = frame.filter(key.is_in(unlisted)).with_columns(key + "000")
    state = key.str.head(2).replace_strict(STATES, default=None)
    is_district = key.str.contains(DISTRICT) & state.is_not_null()
    area = pl.when(is_district).then(f"{GERMANY}-" + key)
    frame = pl.concat([frame, cities]).with_columns(
        area=area.otherwise(key.replace_strict(STATES | {"DG": GERMANY}, default=None)),
        parent=pl.when(is_district).then(state),
        name=names,
    )
    reason = "areas other than Germany, its states and its districts"
    return table.leave_out(frame, pl.col("area").is_null(), names, reason)


def declared(frame: pl.DataFrame) -> pl.DataFrame | None:
    """The districts that have values."""
    if "parent" not in frame.columns:
        return None
    districts = frame.drop_nulls("parent").unique("area", maintain_order=True)
    return districts.select("area", "parent", "name", series=pl.lit("district"))
