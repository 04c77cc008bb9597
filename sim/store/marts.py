"""Reading the observed marts, cut off at the jump-off."""

from functools import cache

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.sim.core.indicators import YEARLY_TOTALS
from cohortcast.sim.core.observations import Observations, Query, within
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.store.hindsight import WAS_KNOWN_THEN, without_hindsight
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.notation import command, option

_FLOWS = "geo = $geo and (year < $jump_off or $with_later)"
_STOCKS = "geo = $geo and year <= $jump_off"
_EARLIER = "geo = $geo and year < $jump_off"

_TABLES = {
    "population": f"select year, sex, age, persons, source from population where {_STOCKS}",
    "total_population": f"""
        select year, sum(persons) as persons from population where {_STOCKS} group by year""",
    "mortality_rates": f"""
        select year, sex, age, asmr as rate, deaths, exposure, source
        from mortality_rates where {_FLOWS} and asmr is not null""",
    "cohort_mortality_rates": f"""
        select year, sex, age, rate, deaths + survivors as exposure, source
        from cohort_mortality_rates where {_FLOWS}""",
    "fertility_rates": f"""
        select year, age, asfr, source from fertility_rates where {_FLOWS} and asfr is not null""",
    "fertility_rates_by_sex": f"""
        select year, sex, age, asfr, is_split, source
        from fertility_rates_by_sex where {_FLOWS} and asfr is not null""",
    "mothers": f"""
        select year, age, exposure from fertility_rates where {_FLOWS} and exposure is not null""",
    "births_by_sex": f"""
        select year, sum(if(sex = 'male', births, 0)) as boys, sum(births) as births,
            min(source) as source
        from births_by_sex where {_FLOWS} group by year having count(*) = 2 and sum(births) > 0""",
    "share_of_boys": f"""
        select year, sum(births) filter (sex = 'male') / sum(births) as share, min(source) as source
        from births_by_sex where {_FLOWS} group by year having min(births) > 0""",
    "residual_migration": f"""
        select year, sex, age, 'all' as nationality, net_migrants, source
        from residual_migration where {_FLOWS}""",
    "registered_migration": f"""
        select year, sex, age, nationality, immigrants, emigrants, net_migrants, source
        from net_migration where {_FLOWS} and source != 'residual'""",
    "migration_totals": f"select year, net_migrants, source from migration_totals where {_FLOWS}",
    "migration_breaks": f"""
        select distinct year, source as affected_source from known_breaks
        where {_FLOWS} and measure = 'migration'""",
    "yearly_totals": f"""
        select indicator, year, value from observed_indicators where {_FLOWS}
        and indicator in {YEARLY_TOTALS}""",
    **{
        name: f"""
            select year, value from observed_indicators where {_EARLIER} and indicator = '{name}'
        """
        for name in ("productivity_growth", "real_wage_growth")
    },
}


_YEARS = """
    select 'population', geo, count(distinct year) from population group by geo
    union all select 'period', geo, count(distinct year) from mortality_rates
        where asmr is not null group by geo
    union all select 'cohort', geo, count(distinct year) from cohort_mortality_rates group by geo
    union all select 'fertility', geo, count(distinct year) from fertility_rates
        where asfr is not null group by geo
    union all select 'migration', geo, count(distinct year)
        from (select geo, year from net_migration union select geo, year from migration_totals)
        group by geo
    union all select indicator, geo, count(*) from observed_indicators group by all
"""


def observe(connection: DuckDBPyConnection, geo: str, jump_off: int | None) -> Observations:
    """The past of `geo`; by default from its latest population, with later flows in reach."""
    year = _jump_off(connection, geo, jump_off)
    return observe_before(connection, geo, year, is_chosen=jump_off is not None)


def observe_before(
    connection: DuckDBPyConnection, geo: str, year: int, *, is_chosen: bool
) -> Observations:
    @cache
    def all_years(table: str, area: str, with_later: bool) -> pl.DataFrame:
        sql = f"{_TABLES[table]} order by all"
        if is_chosen:
            sql = without_hindsight(connection, sql, area, year)
        frame = fetch(connection, sql, {"geo": area, "jump_off": year, "with_later": with_later})
        # The last digits of a sum depend on its order, and so on what else was loaded.
        return frame.cast({pl.Float64: pl.Float32})

    def answer(query: Query) -> pl.DataFrame:
        return within(all_years(query.table, query.geo, query.with_later), query.window)

    return Observations(geo, year, answer, may_read_later=not is_chosen)


def population_years(connection: DuckDBPyConnection, geo: str, *, past: bool = True) -> list[int]:
    """The years that a forecast can start from; for one from the `past`, on the data of then."""
    sql = f"select distinct year, {WAS_KNOWN_THEN} from population where geo = ? order by year"
    if not (years := connection.execute(sql, [geo]).fetchall()):
        raise UserError(
            f"{geo} has no population by age and sex to start from. Load one with "
            f"{command('refresh')}; {command('status')} shows what is loaded. Death rates need "
            f"none: forecast them with {option('only', 'mortality')}."
        )
    return [year for year, was_known in years if was_known or not past]


def populated_areas(connection: DuckDBPyConnection) -> list[str]:
    sql = "select distinct geo from population order by geo"
    return [geo for (geo,) in connection.execute(sql).fetchall()]


def series_lengths(connection: DuckDBPyConnection) -> dict[tuple[str, str], int]:
    """The years that are loaded, by series and area."""
    return {(series, geo): count for series, geo, count in connection.execute(_YEARS).fetchall()}


def _jump_off(connection: DuckDBPyConnection, geo: str, wanted: int | None) -> int:
    years = population_years(connection, geo, past=wanted is not None)
    if wanted is not None and wanted not in years:
        if wanted in population_years(connection, geo, past=False):
            raise UserError(
                f"{geo}'s population of {wanted} is interpolated towards a later stock, which a "
                f"forecast from {wanted} must not see. Leave the jump-off out"
                + (f", or choose one among {year_ranges(years)}." if years else ".")
            )
        raise UserError(
            f"{geo} has no population by age and sex on 1 January {wanted}. Choose a jump-off "
            f"among {year_ranges(years)}, or load that year."
        )
    return years[-1] if wanted is None else wanted
