"""Mortality, fertility and migration by age, observed and forecast."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report.blocks import Block, Control, Figure
from cohortcast.warehouse.report.charts.lines import (
    Series,
    fan,
    framed,
    line_figure,
    observed,
    on_log_scale,
    one_of_many,
)
from cohortcast.warehouse.report.charts.theme import BLUE, DASHES, GREY, SEXES
from cohortcast.warehouse.report.run import BOUNDS, QUANTILES, YEARS_OF_HISTORY, Run
from cohortcast.warehouse.report.units import Unit

PER_1000 = Unit("per 1,000", 1000, decimals=2)
PERSONS = Unit("persons", decimals=0)
GENERATION = 30  # years between the two observed schedules
OLDEST_DRAWN = 100  # beyond it, observed rates are mostly chance or a fitted curve
DEATH_AGES, MOTHERS_AGES = (65, 0, 20, 40, 80, 90), (30, 20, 25, 35, 40)
OPEN_GROUP_YEARS, RECENT_YEARS = 25, 10
MOST_FANS = 3

_PAST = f"geo = $geo and year between $jump_off - {YEARS_OF_HISTORY} and $last"


def mortality(run: Run) -> Iterator[Block]:
    future = run.query(
        f"""
        select sex, year, age, {QUANTILES} from forecast_mortality_rates
        where run = $run and age <= {OLDEST_DRAWN} order by sex, year, age
        """
    )
    views = ["mortality_rates", *["partial_mortality_rates"] * (not run.has_people)]
    past = pl.concat(_observed(run, "sex, year, age, asmr as value", view) for view in views)
    past = past.filter(pl.col("age").is_between(future["age"].min(), OLDEST_DRAWN))
    sexes = {sex: own for sex, own in SEXES.items() if sex in future["sex"]}
    note = "The model has one life table for both sexes." if run.is_unisex else ""
    for sex, (who, colour) in sexes.items():
        title = f"Death rates of {who} by age"
        own = (rows.filter(sex=sex).drop("sex") for rows in (future, past))
        figure = _by_age(run, title, "deaths per 1,000 a year, log scale", colour, *own)
        yield replace(on_log_scale(figure), note=note)

    def at(age: int) -> Figure:
        history = {sex: _at(past.filter(sex=sex), age) for sex in SEXES}
        fans = [
            fan(_at(future.filter(sex=sex), age), who.capitalize(), colour, history[sex])
            for sex, (who, colour) in sexes.items()
        ]
        if run.is_unisex:
            fans = [fan(_at(future.filter(sex="female"), age), "Both sexes")]
        lines = [observed(history[sex], f"Observed, {who}") for sex, (who, _) in sexes.items()]
        return _over_time(run, "Death rate at one age", "deaths per 1,000 a year", [*fans, *lines])

    if ages := [age for age in DEATH_AGES if age in future["age"]]:
        yield _by_menu_of_ages(ages, at)


def fertility(run: Run) -> Iterator[Block]:
    future = run.query(
        f"""
        select year, age, {QUANTILES} from forecast_fertility_rates
        where run = $run order by year, age
        """
    )
    past = _observed(run, "year, age, asfr as value", "fertility_rates")
    measure = "births per 1,000 women a year"

    def at(age: int) -> Figure:
        history = _at(past, age)
        series = [fan(_at(future, age), history=history), observed(history)]
        return _over_time(run, "Fertility at one age", measure, series)

    yield _by_age(run, "Fertility by mother's age", measure, BLUE, future, past)
    if ages := [age for age in MOTHERS_AGES if age in future["age"]]:
        yield _by_menu_of_ages(ages, at)


def migration(run: Run) -> Iterator[Block]:
    future = run.query(
        f"""
        select nationality, sex, age_from, age_to, year, {QUANTILES} from forecast_migration
        where run = $run order by nationality, sex, age_from, year
        """
    )
    if not future["upper_95"].abs().sum():  # a closed population
        return
    past = _observed(run, "nationality, sex, year, age, net_migrants as value", "net_migration")
    if has_nationalities := future["nationality"].n_unique() > 1:
        yield _nationalities(run, past)
    else:
        past = past.with_columns(nationality=pl.lit(future["nationality"][0]))
    groups = {
        _group_name(sex, nationality if has_nationalities else ""): (
            rows,
            past.filter(nationality=nationality, sex=sex),
        )
        for (nationality, sex), rows in future.group_by("nationality", "sex", maintain_order=True)
    }
    profiles = [_migrants_by_age(run, *rows) for rows in groups.values()]
    yield framed(profiles, Control("menu", "Group", list(groups)))
    courses = {
        f"{name}, {_ages(rows)}": _migrants_over_time(run, rows, history)
        for name, (own, history) in groups.items()
        for rows in own.partition_by("age_from")
    }
    yield framed(list(courses.values()), Control("menu", "Group", list(courses)), own_axes=True)


def _observed(run: Run, columns: str, view: str) -> pl.DataFrame:
    sql = f"select {columns} from {view} where {_PAST} and isfinite(value) order by all"
    return run.query(sql, jump_off=run.jump_off, last=run.last_year)


def _at(rows: pl.DataFrame, age: int) -> pl.DataFrame:
    return rows.filter(age=age).drop("sex", "age", strict=False)


def _years_shown(run: Run) -> list[int]:
    """Rates end a year before the population does."""
    return sorted({min(year, run.last_year - 1) for year in run.milestones})


def _by_age(
    run: Run, title: str, measure: str, colour: str, future: pl.DataFrame, past: pl.DataFrame
) -> Figure:
    """A forecast year's schedule, over the last observed and that of a generation before."""
    history = []
    if known := past.filter(pl.col("year") < run.jump_off)["year"].unique().sort().to_list():
        last = known[-1]
        early = next(year for year in known if year >= last - GENERATION)
        schedules = {year: past.filter(year=year).drop("year") for year in (early, last)}
        if early < last:
            history.append(Series(f"Observed in {early}", schedules[early], GREY, DASHES[1], 1.4))
        history.append(observed(schedules[last], f"Observed in {last}"))
    years = _years_shown(run)
    fans = (fan(future.filter(year=year).drop("year"), colour=colour) for year in years)
    figures = [
        line_figure(title, measure, [*history, one], PER_1000, x_title="Age", scale="rate")
        for one in fans
    ]
    return framed(figures, Control("slider", "Year", list(map(str, years)), len(years) // 2))


def _over_time(
    run: Run, title: str, measure: str, series: Sequence[Series], unit: Unit = PER_1000
) -> Figure:
    return line_figure(title, measure, series, unit, x_rule=run.jump_off)


def _by_menu_of_ages(ages: Sequence[int], at: Callable[[int], Figure]) -> Figure:
    """It opens on the first of `ages`."""
    rising = sorted(ages)
    control = Control("menu", "Age", list(map(str, rising)), rising.index(ages[0]))
    return framed(list(map(at, rising)), control, own_axes=True)


def _group_name(sex: str, nationality: str) -> str:
    return ", ".join(filter(None, [SEXES[sex][0].capitalize(), _nationality(nationality)]))


def _nationality(code: str) -> str:
    known = {"national": "own citizens", "foreign": "foreign citizens", "eu": "EU citizens"}
    return known.get(code, code.replace("_", " "))


def _ages(rows: pl.DataFrame) -> str:
    first, last = rows.select("age_from", "age_to").row(0)
    return f"aged {first} or over" if last is None else f"aged {first} to {last}"


def _by_year(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.group_by("year").agg(pl.sum("value")).sort("year")


def _nationalities(run: Run, past: pl.DataFrame) -> Figure:
    unit = run.unit("net_migrants")
    groups = run.query(
        f"""
        select nationality, year, {QUANTILES} from nationality_quantiles
        where run = $run order by nationality, year
        """
    ).partition_by("nationality")
    fans, lines = [], []
    for at, rows in enumerate(groups):
        code = rows["nationality"][0]
        name, history = _nationality(code), _by_year(past.filter(nationality=code))
        points = fan(rows.drop("nationality"), history=history).points
        label = name[:1].upper() + name[1:]
        fans.append(one_of_many(at, label, points, widest=80 * (len(groups) <= MOST_FANS)))
        lines.append(observed(history, f"Observed, {name}"))
    measure = run.measure("net_migrants")
    return _over_time(run, "Net migration by nationality", measure, [*fans, *lines], unit)


def _migrants_by_age(run: Run, future: pl.DataFrame, past: pl.DataFrame) -> Figure:
    """The quantiles of an age group, divided by its width, are those of its mean age."""
    years = _years_shown(run)
    year, start = years[len(years) // 2], pl.col("age_from")
    end = (pl.col("age_to") + 1).fill_null(start + OPEN_GROUP_YEARS)
    steps = (
        future.filter(year=year)
        .select(pl.int_ranges(start, end).alias("age"), pl.col("median", *BOUNDS) / (end - start))
        .explode("age")
    )
    series = [fan(steps, f"Median in {year}")]
    past = past.filter(pl.col("year") < run.jump_off, pl.col("age") <= steps["age"].max())
    if recent := past["year"].unique().sort().tail(RECENT_YEARS).to_list():
        ages = past.filter(pl.col("year") >= recent[0]).group_by("age")
        mean = ages.agg(pl.sum("value") / len(recent)).sort("age")
        series.append(observed(mean, f"Observed in {recent[0]} to {recent[-1]}"))
    return line_figure(
        "Net migration by age",
        "persons a year, per year of age",
        series,
        PERSONS,
        x_title="Age",
        note="The forecast is stored by age group, and spread evenly over its ages here; that of "
        f"the oldest group over {OPEN_GROUP_YEARS} years. The observations are a mean.",
    )


def _migrants_over_time(run: Run, future: pl.DataFrame, past: pl.DataFrame) -> Figure:
    first, last = future.select("age_from", "age_to").row(0)
    past = past.filter(pl.col("age") >= first, last is None or pl.col("age") <= last)
    history = _by_year(past)
    series = [fan(future.select("year", "median", *BOUNDS), history=history), observed(history)]
    return _over_time(run, "Net migration of one age group", "persons a year", series, PERSONS)
