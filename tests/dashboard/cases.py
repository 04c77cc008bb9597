"""Runs that could be mixed up, and what the dashboard must show of them.

The expected numbers are worked out from the trajectories, which the dashboard never reads.
"""

import shutil

from cohortcast import Warehouse
from cohortcast.warehouse.file import reading, writing

ODD_FOLDER = "it's 100% #1 @home: ü ${tag}"
EARLIER, ELSEWHERE, LATEST = "it's earlier", "elsewhere", "demo"
POLICY = "<b>at 70</b>"
FAILURE = "Births <i>jump</i> by half."

FANS = {
    "Population on 1 January (persons)": "population",
    "Population aged 20 to 64 (persons)": "population_20_64",
    "Old-age ratio (65+ over 20 to 64)": "old_age_ratio",
    "Median age (years)": "median_age",
    "Births (persons a year)": "births",
    "Deaths (persons a year)": "deaths",
    "Net migration (persons a year)": "net_migrants",
    "Total fertility (children per woman)": "tfr",
    "Life expectancy at birth, women (years)": "e0_female",
    "Life expectancy at birth, men (years)": "e0_male",
}
POPULATION = next(iter(FANS))
PYRAMID = "Pyramid in the chosen year"
POLICY_CHARTS = {
    "Premium rate (share of wages), with 80% intervals": "premium_rate",
    "Benefit level (pension relative to wages), with 80% intervals": "benefit_level",
}
POLICY_TABLES = {
    "Premium rate in the chosen year": "premium_rate",
    "Benefit level in the chosen year": "benefit_level",
}
DRAWN = [*FANS, PYRAMID, *POLICY_CHARTS]

LOWER, UPPER = "__yhat_lower", "__yhat_upper"
QUANTILES = {"median": 0.5, "lower_80": 0.1, "upper_80": 0.9, "lower_95": 0.025, "upper_95": 0.975}


def build(demo_warehouse, path, trajectories, horizon):
    """A run with a failed check, one of mortality alone in another area, and an ordinary one."""
    house = Warehouse(shutil.copy(demo_warehouse, path))
    small = {"model": "textbook", "trajectories": 10, "horizon": 4}
    house.simulate("DEMO", run=EARLIER, jump_off=2023, **small)
    house.simulate("DEMO1", run=ELSEWHERE, only="mortality", **small)
    house.simulate("DEMO", run=LATEST, trajectories=trajectories, horizon=horizon)
    with writing(path) as connection:
        connection.execute(
            "insert into pension_policies (policy, rule, retirement_age) "
            "values (?, 'constant_benefit', 70), ('misplaced', 'german_law', null)",
            [POLICY],
        )
        connection.execute(
            "update sim.checks set passed = false, detail = ? where run = ? and position = 2",
            [FAILURE, EARLIER],
        )


def points(db, title, run, year):
    """The values of a drawn chart, by their year or age and their series."""
    with reading(db) as connection:
        if title in FANS:
            return dict(_fan(connection, FANS[title], run))
        if title in POLICY_CHARTS:
            return dict(_policies(connection, POLICY_CHARTS[title], run))
        return dict(_pyramid(connection, run, year))


def cells(db, title, run, year):
    """The values of a table of policies, by policy and column."""
    with reading(db) as connection:
        rows = _quantiles(connection, "pension", POLICY_TABLES[title], "policy", run, year)
    return {
        (policy, column): value
        for policy, values in rows
        for column, value in zip(QUANTILES, values, strict=True)
    }


def _quantiles(connection, view, value, keys, run, year=None):
    sql = f"""
        select {keys}, quantile_cont({value}::double, {list(QUANTILES.values())})
        from {view}_trajectories
        where run = ? and {value} is not null and {f"year = {year}" if year else "true"}
        group by all
    """
    return connection.execute(sql, [run]).fetchall()


def _fan(connection, indicator, run):
    names = ["Median", *(f"{size}% interval{end}" for size in (80, 95) for end in (LOWER, UPPER))]
    for year, values in _quantiles(connection, "indicator", indicator, "year", run):
        yield from (((year, name), value) for name, value in zip(names, values, strict=True))
    observed = connection.execute(
        "select year, value from observed_indicators where indicator = ? and geo = ?",
        [indicator, "DEMO1" if run == ELSEWHERE else "DEMO"],
    )
    yield from (((year, "Observed"), value) for year, value in observed.fetchall())


def _policies(connection, measure, run):
    for policy, year, values in _quantiles(connection, "pension", measure, "policy, year", run):
        for end, value in zip(("__yhat", LOWER, UPPER), values[:3], strict=True):
            yield (year, policy + end), value


def _pyramid(connection, run, year):
    signed = "(case sex when 'male' then -persons else persons end)"
    for sex, age, values in _quantiles(connection, "population", signed, "sex, age", run, year):
        side = {"male": "Men", "female": "Women"}[sex]
        names = [side, *(f"{side}, {size}%{end}" for size in (80, 95) for end in (LOWER, UPPER))]
        yield from (((age, name), value) for name, value in zip(names, values, strict=True))
