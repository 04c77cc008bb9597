"""Lays the synthetic countries out as tidy CSV files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from cohortcast.sim.demo import economy
from cohortcast.sim.demo.history import Year, live
from cohortcast.sim.demo.parameters import AGES, SEXES, Floats, World, load_world

COLUMNS = ("geo", "year", "measure", "sex", "age", "nationality", "value")
AGE_LABELS = [*map(str, AGES[:-1]), f"{AGES[-1]}+"]


def write_demo_files(folder: Path) -> list[Path]:
    """Write DEMO and its neighbours into `folder`. The files are the same every time."""
    world = load_world()
    history = live(world, world.home)
    tables = {
        "population": _population(world, history),
        "vital_events": _vital_events(world, history),
        "migration": _migration(world, history),
        "economy": _economy(world),
        "neighbours": _neighbours(world),
    }
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, parts in tables.items():
        table = pl.concat(parts, how="diagonal")
        paths.append(folder / f"synthetic_{name}.csv")
        table.select(column for column in COLUMNS if column in table.columns).write_csv(paths[-1])
    return paths


def _population(world: World, history: dict[int, Year]) -> Iterator[pl.DataFrame]:
    stocks = {year: accounts.start for year, accounts in history.items()}
    stocks[world.last_year] = history[world.last_year - 1].end
    values = list(stocks.values())
    yield _tidy(world.home.geo, "population", values, year=list(stocks), sex=SEXES, age=AGE_LABELS)


def _vital_events(world: World, history: dict[int, Year]) -> Iterator[pl.DataFrame]:
    geo, years = world.home.geo, list(history)
    deaths = [accounts.deaths for accounts in history.values()]
    yield _tidy(geo, "deaths", deaths, year=years, sex=SEXES, age=AGE_LABELS)
    youngest, oldest = world.fertility.mothers
    mothers = slice(youngest, oldest + 1)
    births = [accounts.births[:, mothers] for accounts in history.values()]
    yield _tidy(geo, "births", births, year=years, sex=SEXES, age=AGE_LABELS[mothers])


def _migration(world: World, history: dict[int, Year]) -> Iterator[pl.DataFrame]:
    geo = world.home.geo
    early = [year for year in history if year < world.migration.registered_from]
    net = [(history[year].immigrants - history[year].emigrants).sum(axis=0) for year in early]
    yield _tidy(
        geo, "net_migrants", net, year=early, nationality=["all"], sex=SEXES, age=AGE_LABELS
    )

    years, groups = [year for year in history if year not in early], list(world.migration.groups)
    for measure in ("immigrants", "emigrants"):
        flows = [getattr(history[year], measure) for year in years]
        yield _tidy(geo, measure, flows, year=years, nationality=groups, sex=SEXES, age=AGE_LABELS)


def _economy(world: World) -> Iterator[pl.DataFrame]:
    geo, published = world.home.geo, world.years >= world.first_year
    years = world.years[published].tolist()
    productivity = economy.productivity_growth(world)
    for country, growth in productivity.items():
        yield _tidy(country, "productivity", _index(growth[published]), year=years)
    prices = economy.price_growth(world)[published]
    wages = economy.real_wage_growth(world, productivity)[published] + prices
    yield _tidy(geo, "inflation", np.expm1(prices).round(5), year=years)
    yield _tidy(geo, "wage_index", _index(wages), year=years)

    surveyed = world.years[world.years >= world.employment.first_year]
    youngest, oldest = world.employment.ages
    working = slice(youngest, oldest + 1)
    rates = economy.employment_rates(world, surveyed, AGES[working]).round(4)
    yield _tidy(
        geo, "employment_rate", rates, year=surveyed.tolist(), sex=SEXES, age=AGE_LABELS[working]
    )


def _neighbours(world: World) -> Iterator[pl.DataFrame]:
    for country in world.neighbours:
        history = live(world, country)
        for measure in ("deaths", "exposure"):
            values = np.round([getattr(accounts, measure) for accounts in history.values()], 2)
            yield _tidy(country.geo, measure, values, year=list(history), sex=SEXES, age=AGE_LABELS)


def _index(log_growth: Floats) -> Floats:
    """A level that is 100 in the first year."""
    return np.asarray(100 * np.exp(np.cumsum(log_growth) - log_growth[0])).round(4)


def _tidy(geo: str, measure: str, values: ArrayLike, **axes: Sequence[int | str]) -> pl.DataFrame:
    """A row per element of `values`, whose axes are labelled in order by `axes`."""
    positions = np.indices([len(labels) for labels in axes.values()]).reshape(len(axes), -1)
    columns = {
        name: pl.Series(labels).gather(position)
        for (name, labels), position in zip(axes.items(), positions, strict=True)
    }
    # As text, so that counts stay whole numbers in a file that also holds rates.
    value = pl.Series(np.ravel(values)).cast(pl.String)
    return pl.DataFrame(columns).with_columns(geo=pl.lit(geo), measure=pl.lit(measure), value=value)
