"""The track record of `default` in the world, against `default-2026` and the UN's forecast of 2012.

    cohortcast refresh DATA/world/countries DATA/world/projections --db world.duckdb
    python benchmarks/world_record.py world.duckdb              # the countries learnt from
    python benchmarks/world_record.py world.duckdb --set-aside  # the others

It stores its backtests in the warehouse.
"""

import argparse

import polars as pl
from set_aside import is_set_aside

import cohortcast

JUMP_OFFS = (1990, 2000, 2010)
INDICATORS = ("population", "old_age_ratio", "tfr", "e0_female", "e0_male")

SCORES = """
    with cases as (
        from backtest_cases
        where geo in $areas and jump_off in $jump_offs and indicator in $indicators
            and horizon in (5, 10, 15, 20)
    )
    select indicator, count(*) as cases,
        avg(new.inside_80::int) as inside_80, avg(new.inside_95::int) as inside_95,
        avg(old.inside_80::int) as old_80, avg(old.inside_95::int) as old_95,
        avg(new.error) as bias, avg(new.interval_score) as score,
        avg(new.interval_score) / avg(old.interval_score) as over_old
    from (from cases where model = 'default') as new
    join (from cases where model = 'default-2026') as old using (geo, jump_off, year, indicator)
    group by indicator order by list_position($indicators, indicator)
"""
# The UN gives the TFR of five years, dated at the fourth, and stocks on 1 July. Its stocks are
# scaled to today's estimate for 2010, as ours start from that.
AGAINST_THE_UN = """
    with un as (
        select geo, indicator, year, value from official_projections
        where projection like 'UN WPP 2012, median%' and geo in $areas
            and indicator in ('tfr', 'population')
    ),
    revisions as (
        select un.geo, avg(known.value) / any_value(un.value) as factor
        from official_projections as un join observed_indicators as known using (geo, indicator)
        where projection like 'UN WPP 2012, lower 95%' and indicator = 'population'
            and un.year = 2010 and known.year in (2010, 2011)
        group by un.geo
    ),
    periods as (
        select geo, indicator, avg(ours.observed) as truth, avg(ours.median) as ours,
            any_value(un.value * if(indicator = 'tfr', 1, factor)) as theirs
        from un join revisions using (geo) join backtest_cases as ours using (geo, indicator)
        where model = 'default' and jump_off = 2010 and un.year between 2011 and 2020
            and ours.year between un.year - if(indicator = 'tfr', 3, 0) and un.year + 1
        group by geo, indicator, un.year
    )
    select indicator, count(distinct geo) as countries,
        avg(abs(ours / truth - 1)) as our_error, avg(abs(theirs / truth - 1)) as un_error
    from periods group by indicator order by indicator
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("warehouse")
    parser.add_argument("--set-aside", action="store_true")
    parser.add_argument("--trajectories", type=int, default=1000)
    options = parser.parse_args()
    house = cohortcast.Warehouse(options.warehouse)
    loaded = house.query("select distinct geo from population order by geo")["geo"]
    areas = [geo for geo in loaded if is_set_aside(geo) == options.set_aside]
    result = house.backtest(
        areas,
        model=["default", "default-2026"],
        jump_off=JUMP_OFFS,
        trajectories=options.trajectories,
    )
    print(f"{len(areas)} countries", *result.failures, sep="\n")
    scores = house.query(SCORES, {"areas": areas, "jump_offs": JUMP_OFFS, "indicators": INDICATORS})
    overall = (
        pl.mean("inside_80", "inside_95", "old_80", "old_95"),
        pl.col("over_old").log().mean().exp(),
    )
    with pl.Config(
        float_precision=3, tbl_cols=-1, tbl_width_chars=120, tbl_hide_column_data_types=True
    ):
        print(scores, scores.select(*overall), house.query(AGAINST_THE_UN, {"areas": areas}))


if __name__ == "__main__":
    main()
