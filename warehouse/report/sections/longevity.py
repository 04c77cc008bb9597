"""What a run says of the length of life: its cohorts, and the summary of mortality alone."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report.blocks import Answer, Block, Figure, Highlight, Table
from cohortcast.warehouse.report.charts.lines import fan, line_figure, observed
from cohortcast.warehouse.report.charts.theme import SEXES
from cohortcast.warehouse.report.run import QUANTILES, Run
from cohortcast.warehouse.report.sections.answer import chances, conditions, milestone_cells
from cohortcast.warehouse.report.units import CHILDREN, YEARS, Unit

AGES = (0, 65, 80)  # the life expectancies shown, of which the second leads
ANNUITY_AGES = (55, 60, 65, 70, 80, 90)
FACTOR = Unit("", decimals=2)


def answer(run: Run) -> Iterator[Block]:
    age, highlights = _ages(run)[0], []
    for sex, points in _expectancies(run, age).items():
        start, end, who = points.row(0, named=True), points.row(-1, named=True), SEXES[sex][0]
        sentence = (
            f"At each year's death rates, {who} of {age} have {YEARS.text(start['median'])} years "
            f"to live in {start['year']}, and {YEARS.text(end['median'])} in {end['year']}."
        )
        topic = f"Life expectancy of {who} at {age} in {end['year']}"
        value = f"{YEARS.text(end['median'])} years"
        highlights.append(Highlight(topic, value, sentence + chances(YEARS, end)))
    yield Answer(title="In brief", highlights=highlights, note=conditions(run), is_wide=True)


def opening(run: Run) -> Iterator[Block]:
    age = _ages(run)[0]
    history = {sex: run.observed(f"e{age}_{sex}") for sex in SEXES}
    series = [
        one
        for sex, points in _expectancies(run, age).items()
        for who, colour in [SEXES[sex]]
        for one in (
            fan(points, who.capitalize(), colour, history[sex]),
            observed(history[sex], f"Observed, {who}"),
        )
    ]
    title, measure = f"Life expectancy at {age}", "Years, at each year's death rates"
    figure = line_figure(title, measure, series, YEARS, x_rule=run.jump_off, scale="rate")
    yield replace(figure, is_wide=True, height=300)


def key_figures(run: Run) -> Iterator[Block]:
    rows = [
        [f"Life expectancy of {SEXES[sex][0]} at {age}\nyears", *milestone_cells(run, own, YEARS)]
        for age in sorted(_ages(run))
        for sex, own in _expectancies(run, age).items()
    ]
    yield Table(
        title="Key figures",
        columns=["", *map(str, run.milestones)],
        rows=rows,
        note="The median, and below it the 80% interval. " * (run.trajectories > 1)
        + f"* In {run.last_year - 1}, the last year with rates.",
        is_wide=True,
    )


def cohorts(run: Run) -> Iterator[Block]:
    lives = run.query(
        f"""
        select sex, birth_year as year, {QUANTILES} from cohort_life_tables
        where run = $run and measure = 'ex' and age = 65 order by sex, birth_year
        """
    )
    if not lives.is_empty():
        fans = [
            fan(lives.filter(sex=sex).drop("sex"), who.capitalize(), colour)
            for sex, (who, colour) in SEXES.items()
        ]
        measure = "Years, at the death rates that each cohort meets"
        title = "Cohort life expectancy at 65"
        yield line_figure(title, measure, fans, YEARS, x_title="Year of birth", scale="rate")
    yield from _completed_fertility(run)
    yield from _annuities(run)


def _completed_fertility(run: Run) -> Iterator[Figure]:
    rows = run.query(
        f"""
        select birth_year as year, {QUANTILES}, observed from completed_fertility
        where run = $run order by birth_year
        """
    )
    if not rows.is_empty():
        so_far = rows.filter(pl.col("observed") > 0).select("year", "observed")
        series = [fan(rows.drop("observed")), observed(so_far, "Born before the jump-off")]
        title, measure = "Completed fertility", "Children per woman, over her whole life"
        yield line_figure(title, measure, series, CHILDREN, x_title="Year of birth", scale="rate")


def _annuities(run: Run) -> Iterator[Table]:
    factors = run.query(
        f"""
        select rate, sex, age, {QUANTILES} from annuity_factors
        where run = $run and year = $year and age in {ANNUITY_AGES} order by rate, sex, age
        """,
        year=run.jump_off,
    )
    if factors.is_empty():
        return
    rows = [
        [f"{SEXES[sex][0].capitalize()}, at {100 * rate:g}%", *map(_factor, own.to_dicts())]
        for (rate, sex), own in factors.group_by("rate", "sex", maintain_order=True)
    ]
    yield Table(
        title=f"Annuity factors on 1 January {run.jump_off}",
        columns=["", *(f"Age {age}" for age in factors["age"].unique().sort())],
        rows=rows,
        note="The value of 1 a year in advance for life: the median, and the 95% interval.",
        is_wide=True,
    )


def _factor(row: dict[str, float]) -> str:
    is_certain = row["lower_95"] == row["upper_95"]
    return FACTOR.text(row["median"]) + f"\n{FACTOR.interval(row, 95)}" * (not is_certain)


def _ages(run: Run) -> list[int]:
    """Those that the run has, the leading one first."""
    first = run.query("select min(age) from forecast_mortality_rates where run = $run").item()
    return list(dict.fromkeys([max(AGES[1], first), *(age for age in AGES if age >= first)]))


def _expectancies(run: Run, age: int) -> dict[str, pl.DataFrame]:
    """By sex. At 0 and 65 all trajectories count, and at other ages the sample of rates."""
    rows = run.query(
        f"""
        select sex, year, {QUANTILES} from forecast_life_tables
        where run = $run and measure = 'ex' and age = $age order by sex, year
        """,
        age=age,
    )
    return {
        sex: own if (own := run.forecast(f"e{age}_{sex}")).height else sample.drop("sex")
        for (sex,), sample in rows.group_by("sex", maintain_order=True)
    }
