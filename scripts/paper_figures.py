"""The figures of the pages in docs/methods/papers.

    python scripts/paper_figures.py WAREHOUSE vanella|muns|haerdle|plain

It adds its runs to the warehouse, and replaces earlier ones of the same name.
"""

import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from cohortcast.sim.service import Request, simulate
from cohortcast.warehouse.file import reading

QUANTILES = """
    select indicator, year, mean, median, lower_90, upper_90, lower_95, upper_95
    from forecast_quantiles
    where run = $run and indicator || ' ' || year in (select unnest($wanted)) order by all"""
PARAMETERS = """
    select component || '.' || series || '.' || parameter as name, value, std_error
    from model_parameters where run = $run and regexp_matches(name, $pattern) order by all"""
EXPLAINED = """
    select component, sum(value) from model_parameters
    where run = $run and parameter = 'explained_variance' and series in (select unnest($series))
    group by all order by all"""
POSITIVE_MIGRATION = """
    select 'P(net migration > 0)', avg((net_migrants > 0)::int) from indicator_trajectories
    where run = $run and year = 2045"""
TFR_TEST = """
    with observed as (
        select year, value from observed_indicators where geo = 'DEU' and indicator = 'tfr'
    )
    select
        'MAPE of the model and of a random walk',
        100 * avg(abs(mean / value - 1)),
        100 * avg(abs((select value from observed where year = 2008) / value - 1))
    from forecast_quantiles join observed using (year)
    where run = $run and indicator = 'tfr'"""
MEAN_MIGRATION = """
    select 'mean net migration', sum(net_migrants) / count(distinct year) from residual_migration
    where geo = 'NLD' and year between 1970 and 2013"""
RETURNS = """
    select name, 100 * (exp(avg(ln(1 + value))) - 1), 100 * stddev(value)
    from (select * from indicator_trajectories where run = $run and year >= 2080)
    unpivot (value for name in (inflation, stock_return, short_rate, bond_return))
    group by name order by name"""
PRODUCTIVITY_CORRELATIONS = """
    select corr(ln(productivity_index), population), corr(ln(productivity_index), old_age_ratio)
    from indicator_trajectories join price_index_trajectories using (run, trajectory, year)
    where run = $run and year = 2064"""
SHOCKS = """
    select shock, other_shock, correlation from shock_correlations
    where run = $run and shock < other_shock and origin in ('estimated', 'model') order by all"""
NOTES = "select note from run_notes where run = $run"
TESTS = """
    select series, test, statistic from model_diagnostics
    where run = $run and test not in ('acf', 'pacf') order by all"""
FAILED = "select 'FAILED', detail from run_checks where run = $run and not passed"
METHODS = ("haerdle-2009", "muns-2015", "vanella-2017", "vanella-deschermeier-2020")


def run(db: Path, name: str, model: str, years: range, count: int, *settings: str) -> None:
    print(f"\n{name}: {model} from {years.start}", *settings, flush=True)
    area = "NLD" if model.startswith("muns") else "DEU"
    request = Request(
        [area], model, years.start, len(years), count,
        run=name, replace=True, settings=settings, summaries_only=True,
    )  # fmt: skip
    simulate(db, request)


def show(db: Path, sql: str, **parameters: str | Sequence[str]) -> None:
    with reading(db) as connection:
        for row in connection.execute(sql, parameters).fetchall():
            print(" ", *(f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row))


def vanella(db: Path) -> None:
    variants = {"bundled": "", "steered": "-published"}
    wanted = ["population 2046", "tfr 2045", "net_migrants 2045", "e0_female 2045", "e0_male 2045"]
    for name, ending in variants.items():
        run(db, name, f"vanella-deschermeier-2020{ending}", range(2018, 2046), 10_000)
        show(db, QUANTILES, run=name, wanted=wanted)
        show(db, POSITIVE_MIGRATION, run=name)
        show(db, EXPLAINED, run=name, series=["pc1", "pc2"])
        show(db, NOTES, run=name)
    fertility = {
        "tempo": ("vanella-2017", ()),
        "tempo-untested": ("vanella-2017", ("fertility.index.confidence=0",)),
        "pinned": ("vanella-2017-published", ()),
    }
    for name, (model, settings) in fertility.items():
        run(db, name, model, range(2016, 2041), 10_000, *settings)
        show(db, QUANTILES, run=name, wanted=["tfr 2040"])
        show(db, EXPLAINED, run=name, series=["pc1", "pc2", "pc3"])
        show(db, PARAMETERS, run=name, pattern=r"fertility.pc[123]\.(height|mid|scale|sigma|beta)")
    tests = {"test": (), "test-registered": ("migration.fewest_registered_years=9",)}
    for name, settings in tests.items():
        window = "fertility.first_year=1991"
        run(db, name, "vanella-2017", range(2009, 2016), 2000, window, *settings)
        show(db, TFR_TEST, run=name)
        show(db, NOTES, run=name)


def haerdle(db: Path) -> None:
    """The tests of stationarity. The page gives the commands for its other figures."""
    run(db, "tests", "haerdle-2009-published", range(2008, 2009), 1)
    show(db, TESTS, run="tests")


def plain(db: Path) -> None:
    """Each method from the latest data, as a user would run it."""
    for model, area in product(METHODS, ("DEU", "NLD")):
        print(f"\n{model} for {area}", flush=True)
        request = Request(
            [area], model, trajectories=2000, run="plain", replace=True, summaries_only=True
        )
        simulate(db, request)
        show(db, QUANTILES, run="plain", wanted=["population 2070", "tfr 2069"])
        show(db, FAILED, run="plain")


def muns(db: Path) -> None:
    wanted = [f"population {year}" for year in (2040, 2050, 2065, 2100)]
    wanted += ["e0_female 2060", "e0_female 2100", "tfr 2040", "tfr 2100"]
    variants = {"published": (), "exact": ("fertility.index.estimator=ml",)}
    for name, settings in variants.items():
        run(db, name, "muns-2015-published", range(2014, 2101), 5000, *settings)
        show(db, QUANTILES, run=name, wanted=wanted)
        show(db, PARAMETERS, run=name, pattern=r"fertility.total.(ar1|ma1|sigma)")
        show(db, NOTES, run=name)
    show(db, PARAMETERS, run="published", pattern="common|market")
    for sql in (RETURNS, PRODUCTIVITY_CORRELATIONS):
        show(db, sql, run="published")
    show(db, MEAN_MIGRATION)
    unpinned = (
        "mortality.indices.country.pin.ar1=unset", "economy.productivity.index.pin.ar1=unset",
        "economy.productivity.pin=unset", "economy.wages.method=estimated", "shocks.pin=unset",
    )  # fmt: skip
    run(db, "fitted", "muns-2015-published", range(2015, 2016), 1, *unpinned)
    pattern = r"country.ar1|productivity.(ar1|noise|loading_USA)|wages"
    show(db, PARAMETERS, run="fitted", pattern=pattern)
    show(db, SHOCKS, run="fitted")
    unmatched = (*unpinned, "mortality.match=none")
    run(db, "unmatched", "muns-2015-published", range(2015, 2016), 1, *unmatched)
    show(db, PARAMETERS, run="unmatched", pattern="country.ar1")


if __name__ == "__main__":
    pages = {page.__name__: page for page in (vanella, muns, haerdle, plain)}
    pages[sys.argv[2]](Path(sys.argv[1]))
