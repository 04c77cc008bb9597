"""Keeping later data out of a forecast from a past year.

A stock that is interpolated rests on a later one, and so do the cohort accounts of the year that it
closes.
"""

from duckdb import DuckDBPyConnection

# Of a row of `population`: a forecast from the past can start there.
WAS_KNOWN_THEN = "(method != 'interpolated' or persons_known_then is not null)"

# Inside a query, these stand in for the tables of the same names.
_AS_KNOWN_THEN = """
    with population as (
        select * replace (if(year = $jump_off, persons_known_then, persons) as persons)
        from main.population
    ),
    cohort_mortality_rates as (from main.cohort_mortality_rates where year < $jump_off - 1),
    residual_migration as (from main.residual_migration where year < $jump_off - 1),
    net_migration as (from main.net_migration where {rests_on_no_later_stock}),
    migration_totals as (from main.migration_totals where {rests_on_no_later_stock}),
    observed_indicators as (from main.observed_indicators where {rests_on_no_later_stock})
""".format(rests_on_no_later_stock="source != 'residual' or year < $jump_off - 1")


def without_hindsight(connection: DuckDBPyConnection, sql: str, geo: str, jump_off: int) -> str:
    """`sql`, which takes `$jump_off`, over the tables of `geo` as they were on that 1 January."""
    is_carried = connection.execute(
        "from population where geo = ? and year = ? and persons_known_then is not null limit 1",
        [geo, jump_off],
    ).fetchall()
    return f"{_AS_KNOWN_THEN} from ({sql})" if is_carried else sql
