"""Reading a division's regions, and writing and scoring their backtests."""

from collections.abc import Mapping, Sequence

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.sim.regions.evidence import Rows
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.file.inserts import insert_frame
from cohortcast.warehouse.notation import command
from cohortcast.warehouse.wording import suggestion

_REGIONS = """
    select geo, name, parent, division, is_replaced from divisions
    where area = $area and division = $division
"""
_COUNTS = "select * replace (value::float as value) from internal.region_counts($area, $division)"
_BREAKS = """
    select distinct year, nullif(geo, $area) as geo from internal.region_breaks
    where geo = $area
        or geo in (select geo from divisions where area = $area and division = $division)
"""
_SCORES = """
    with cases as (
        from region_backtest_cases semi join chosen_fits using (area, division, model, jump_off)
    )
    from internal.region_scores('cases')
"""


def resolve_division(connection: DuckDBPyConnection, area: str, text: str) -> str:
    sql = "select distinct division from divisions where area = ? order by 1"
    divisions = [division for (division,) in connection.execute(sql, [area]).fetchall()]
    for division in divisions:
        if text.strip().casefold() in (division.casefold(), f"{division.casefold()}s"):
            return str(division)
    if divisions:
        raise UserError(
            f"{area} has no division '{text}'. It has: {', '.join(divisions)}."
            f"{suggestion(text, divisions)}"
        )
    raise UserError(
        f"No regions of {area} are loaded. Load their stocks with {command('refresh')}, under "
        f"codes such as {area}-01 or with a table of geo, parent, name and division."
    )


def read_regions(connection: DuckDBPyConnection, area: str, division: str) -> Rows:
    values = {"area": area, "division": resolve_division(connection, area, division)}

    def read(sql: str) -> pl.DataFrame:
        return fetch(connection, f"{sql} order by all", values)

    return Rows(read(_REGIONS), read(_COUNTS), read(_BREAKS))


def has_regions(connection: DuckDBPyConnection, run: str) -> bool:
    return bool(connection.execute("from sim.regions where run = ? limit 1", [run]).fetchall())


def write_cases(
    connection: DuckDBPyConnection, key: Mapping[str, str | int], cases: pl.DataFrame
) -> None:
    """Replaces what is stored for the same area, division, model and jump-off."""
    same = " and ".join(f"{name} = ${name}" for name in key)
    connection.execute(f"delete from backtest.region_cases where {same}", key)
    insert_frame(connection, "backtest.region_cases", cases, **key)


def read_scores(
    connection: DuckDBPyConnection, fits: Sequence[Mapping[str, str | int]]
) -> pl.DataFrame:
    connection.register("chosen_fits", pl.DataFrame(fits).to_arrow())
    scores = fetch(connection, _SCORES)
    connection.unregister("chosen_fits")
    return scores
