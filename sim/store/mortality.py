"""Reading the past of an area for a forecast of mortality alone, which needs no population."""

from dataclasses import replace

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.sim.components.age_range import with_all_ages
from cohortcast.sim.core.observations import Observations, Query, within
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.store.marts import observe_before
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.notation import command

_RATES = """
    select year, sex, age, asmr as rate, deaths, exposure, source from internal.death_rates
    where geo = $geo and sex = coalesce($sex, sex) and year < $jump_off order by all
"""
_YEARS = """
    select distinct year from internal.death_rates
    where geo = $geo and sex = coalesce($sex, sex) order by year
"""


def observe_mortality(
    connection: DuckDBPyConnection, geo: str, jump_off: int | None, sex: str | None = None
) -> Observations:
    """By default, the forecast starts in the year after the last death rates."""
    years = death_rate_years(connection, geo, sex)
    if jump_off is not None and not years[0] < jump_off <= years[-1] + 1:
        raise UserError(
            f"{geo} has death rates for {year_ranges(years)}. Choose a jump-off from "
            f"{years[0] + 1} to {years[-1] + 1}."
        )
    past = observe_before(connection, geo, jump_off or years[-1] + 1, is_chosen=True)

    def answer(query: Query) -> pl.DataFrame:
        if query.table != "mortality_rates":
            return past.fetch(query)
        values = {"geo": query.geo, "sex": sex, "jump_off": past.jump_off}
        frame = fetch(connection, _RATES, values)
        has_all_sexes = pl.col("sex").n_unique().over("year") == pl.col("sex").n_unique()
        frame = within(frame.filter(has_all_sexes), query.window)
        return with_all_ages(frame.cast({pl.Float64: pl.Float32}))

    return replace(past, fetch=answer)


def death_rate_years(connection: DuckDBPyConnection, geo: str, sex: str | None = None) -> list[int]:
    years = [year for (year,) in connection.execute(_YEARS, {"geo": geo, "sex": sex}).fetchall()]
    if not years:
        raise UserError(
            f"{geo} has no {f'{sex} ' if sex else ''}death rates. Load deaths and exposures by sex "
            f"and single age with {command('refresh')}; {command('status')} shows what is loaded."
        )
    return years


def areas_with_death_rates(connection: DuckDBPyConnection) -> list[str]:
    sql = "select distinct geo from internal.death_rates order by geo"
    return [geo for (geo,) in connection.execute(sql).fetchall()]


def observed_death_rates(connection: DuckDBPyConnection, geo: str) -> pl.DataFrame:
    """Of all years that are loaded now."""
    values = {"geo": geo, "sex": None, "jump_off": death_rate_years(connection, geo)[-1] + 1}
    return fetch(connection, _RATES, values)
