"""Fan charts that continue the observed history."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Block, Control, Figure
from cohortcast.warehouse.report.catalogue import ECONOMY, INDICATORS
from cohortcast.warehouse.report.charts.lines import (
    Series,
    fan,
    framed,
    line_figure,
    observed,
    one_of_many,
)
from cohortcast.warehouse.report.charts.theme import BLUE, DASHES, GREY, SEXES, VERMILION
from cohortcast.warehouse.report.run import QUANTILES, YEARS_OF_HISTORY, Run
from cohortcast.warehouse.report.units import CHILDREN, PER_100, PERCENT, YEARS, Unit

BREAK_MEASURES = {
    "population": "population",
    "births": "births",
    "deaths": "deaths",
    "net_migrants": "migration",
}
UNISEX = "The model has one life table for both sexes."
PROJECTIONS_PER_CHART = 6
YEARS_BEFORE_PROJECTIONS = 15
LONGEST_MATURITY = 30

# The break of a source matters only where that source is the one drawn.
_BREAKS = """
    select distinct breaks.year from known_breaks as breaks
    inner join observed_indicators as drawn using (geo, year)
    where geo = $geo and breaks.measure = $measure and drawn.indicator = $indicator
        and coalesce(breaks.source, drawn.source) = drawn.source
        and year between $first and $last
    order by year
"""
_FROM_67 = """
    select year,
        sum(persons) filter (age >= 67) / sum(persons) filter (age between 20 and 66) as value
    from population where geo = $geo and year between $first and $last
    group by year order by year
"""


def opening(run: Run) -> Iterator[Block]:
    yield replace(_fan_chart(run, "population"), is_wide=True, height=300)


def population(run: Run) -> Iterator[Block]:
    for indicator in ("births", "deaths", "natural_change", "net_migrants", "tfr"):
        yield _fan_chart(run, indicator)
    yield _life_expectancy(run, "e0", "Life expectancy at birth")


def ageing(run: Run) -> Iterator[Block]:
    yield _fan_chart(run, "old_age_ratio")
    yield _ratio_from_67(run)
    yield _fan_chart(run, "median_age")
    yield _median_ages(run)
    yield from _dependency_ratios(run)
    yield _fan_chart(run, "population_20_64")
    yield _life_expectancy(run, "e65", "Life expectancy at 65")


def economy(run: Run) -> Iterator[Block]:
    yield from (_fan_chart(run, name) for name in ECONOMY if not run.forecast(name).is_empty())
    if run.has_economy:
        yield _yield_curves(run)


def official_projections(run: Run) -> Iterator[Block]:
    published = run.query(
        """
        select indicator, projection, year, value from official_projections
        where geo = $geo and year between $first and $last order by projection, year
        """,
        first=run.jump_off - YEARS_BEFORE_PROJECTIONS,
        last=run.last_year,
    )
    names = published["projection"].unique(maintain_order=True).to_list()
    for name, indicator in INDICATORS.items():
        lines = [
            one_of_many(names.index(projection), projection, points.select("year", "value"))
            for (projection,), points in published.filter(indicator=name).group_by(
                "projection", maintain_order=True
            )
        ]
        note = UNISEX if run.is_unisex and name.endswith(("_female", "_male")) else ""
        for at in range(0, len(lines), PROJECTIONS_PER_CHART):
            series = [*_backdrop(run, name), *lines[at : at + PROJECTIONS_PER_CHART]]
            title = f"{indicator.title} and official projections" + (", continued" if at else "")
            figure = _figure(run, title, run.measure(name), series, run.unit(name), note)
            yield replace(figure, is_wide=True, height=300)


def _backdrop(run: Run, name: str) -> list[Series]:
    history = run.observed(name).filter(pl.col("year") >= run.jump_off - YEARS_BEFORE_PROJECTIONS)
    return [fan(run.forecast(name), "Median of this forecast", GREY, history), observed(history)]


def _figure(
    run: Run, title: str, subtitle: str, series: Sequence[Series], unit: Unit, note: str = ""
) -> Figure:
    # Counts of different areas keep their own scales.
    scale = "rate" if unit in (CHILDREN, PER_100, PERCENT, YEARS) else run.geo
    return line_figure(title, subtitle, series, unit, x_rule=run.jump_off, scale=scale, note=note)


def _fan_chart(run: Run, name: str) -> Figure:
    history = run.observed(name)
    series = [fan(run.forecast(name), history=history), observed(history)]
    title, note = INDICATORS[name].title, _break_note(run, name)
    return _figure(run, title, run.measure(name), series, run.unit(name), note)


def _break_note(run: Run, name: str) -> str:
    drawn = run.observed(name)["year"]
    if name not in BREAK_MEASURES or drawn.is_empty():
        return ""
    measure = BREAK_MEASURES[name]
    years = run.query(_BREAKS, measure=measure, indicator=name, first=drawn[0] + 1, last=drawn[-1])
    if years.is_empty():
        return ""
    return f"The observations change their basis or source in {units.listed(list(years['year']))}."


def _life_expectancy(run: Run, prefix: str, title: str) -> Figure:
    women, men = f"{prefix}_female", f"{prefix}_male"
    if run.is_unisex:
        fans = [fan(run.forecast(women), "Both sexes")]
        note = f"{UNISEX} Women and men are observed apart."
    else:
        fans = [
            fan(run.forecast(women), "Women", VERMILION, run.observed(women)),
            fan(run.forecast(men), "Men", BLUE, run.observed(men)),
        ]
        note = ""
    past = [
        observed(run.observed(women), "Observed, women"),
        observed(run.observed(men), "Observed, men"),
    ]
    return _figure(run, title, "Years, at each year's death rates", [*fans, *past], YEARS, note)


def _median_ages(run: Run) -> Figure:
    fans, past = [], []
    for sex, (who, colour) in SEXES.items():
        history = run.observed(f"median_age_{sex}")
        fans.append(fan(run.forecast(f"median_age_{sex}"), who.capitalize(), colour, history))
        past.append(observed(history, f"Observed, {who}"))
    return _figure(run, "Median age by sex", run.measure("median_age"), [*fans, *past], YEARS)


def _yield_curves(run: Run) -> Figure:
    curves = run.query(
        f"""
        select year, maturity, {QUANTILES} from yield_curves
        where run = $run and year in {tuple(run.milestones)} and maturity <= {LONGEST_MATURITY}
        order by year, maturity
        """
    )
    start = curves.filter(year=run.jump_off).select("maturity", "median")
    first = Series(f"Assumed for {run.jump_off}", start, GREY, DASHES[1], 1.4)
    figures = [
        line_figure(
            "Yield curve",
            "per cent a year on a zero bond, nominal, 1 January",
            [first, fan(curves.filter(year=year).drop("year"))],
            replace(PERCENT, decimals=2),
            x_title="Years to maturity",
            scale="rate",
        )
        for year in run.milestones
    ]
    years = list(map(str, run.milestones))
    return framed(figures, Control("slider", "Year", years, len(years) // 2))


def _ratio_from_67(run: Run) -> Figure:
    forecast = run.query(
        f"""
        select year, {QUANTILES} from dependency_ratios
        where run = $run and retirement_age = 67 and ratio = 'old_age' order by year
        """
    )
    history = run.query(_FROM_67, first=run.jump_off - YEARS_OF_HISTORY, last=run.last_year)
    from_65 = run.forecast("old_age_ratio").select("year", "median")
    series = [
        fan(forecast, history=history),
        observed(history),
        Series("Median from 65", from_65, GREY, DASHES[1], 1.4),
    ]
    return _figure(
        run, "Old-age ratio from 67", "aged 67 or over per 100 aged 20 to 66", series, PER_100
    )


def _dependency_ratios(run: Run) -> Iterator[Figure]:
    forecasts = run.query(
        f"""
        select ratio, year, {QUANTILES} from dependency_ratios
        where run = $run and retirement_age = 65 and ratio in ('youth', 'total') order by year
        """
    )
    groups = run.observed("population_20_64").rename({"value": "working"})
    for name, indicator in (("young", "population_0_19"), ("old", "population_65_plus")):
        part = run.observed(indicator).rename({"value": name})
        groups = groups.join(part, on="year", maintain_order="left")
    for ratio, title, who, dependants in (
        ("youth", "Youth ratio", "under 20", pl.col("young")),
        ("total", "Total dependency ratio", "under 20 or from 65", pl.col("young") + pl.col("old")),
    ):
        history = groups.select("year", value=dependants / pl.col("working"))
        series = [
            fan(forecasts.filter(ratio=ratio).drop("ratio"), history=history),
            observed(history),
        ]
        yield _figure(run, title, f"People {who} per 100 aged 20 to 64", series, PER_100)
