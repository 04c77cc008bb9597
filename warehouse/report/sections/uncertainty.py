"""How the trajectories are spread in a year, and what spreads them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from cohortcast.warehouse.report.blocks import Block, Control, Figure, KeyEntry
from cohortcast.warehouse.report.catalogue import INDICATORS
from cohortcast.warehouse.report.charts.theme import BLUE, GREEN, INK, ORANGE, PURPLE, SKY
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.units import PERCENT, Unit
from cohortcast.warehouse.wording import counted

COMPONENTS = {"fertility": ORANGE, "migration": BLUE, "mortality": GREEN}

# About this many bins span the 95% interval, and as many again lie on each side of the median.
BINS = 25

# The width is the nearest of 1, 2, 5 and 10 times a power of ten. A NULL bin is off the chart.
_HISTOGRAM = """
    with spreads as (
        select year, median, (upper_95 - lower_95) / {bins} as step,
            10 ** floor(log10(step)) as power
        from quantiles
        where isfinite(upper_95 - lower_95) and upper_95 - lower_95 > 1e-6 * abs(median)
    ),
    widths as (
        select year, median, step,
            power * case when step < 1.5 * power then 1 when step < 3.2 * power then 2
                when step < 7 * power then 5 else 10 end as width
        from spreads
    )
    select year, width,
        case when abs(floor(value / width) - floor(median / width)) <= {bins} * step / width
            then floor(value / width) end as bin,
        count(*) as trajectories
    from ({paths}) inner join widths using (year)
    group by year, width, bin
    order by year, bin
"""


@dataclass(frozen=True)
class Outcome:
    name: str
    title: str
    measure: str
    unit: Unit
    quantiles: pl.DataFrame
    paths: str  # SQL for the year and value of each trajectory


def uncertainty(run: Run) -> Iterator[Block]:
    shares = run.query(
        """
        select indicator, year, component, share from variance_shares
        where run = $run and isfinite(share) order by year
        """
    )
    for outcome in _outcomes(run):
        yield from _histogram(run, outcome)
        if not (own := shares.filter(indicator=outcome.name)).is_empty():
            yield _sources(outcome, own)


def _outcomes(run: Run) -> Iterator[Outcome]:
    for name in ("population", "old_age_ratio"):
        paths = f"select year, {name} as value from indicator_trajectories where run = $run"
        title, quantiles = INDICATORS[name].title, run.forecast(name)
        yield Outcome(name, title, run.measure(name), run.unit(name), quantiles, paths)
    if policy := run.lead_policy:
        run.connection.register("pensions", run.pensions.result().filter(policy=policy).to_arrow())
        paths = "select year, unnest(premiums) as value from pensions"
        measure = f"per cent of wages; {run.policy_label(policy)}"
        quantiles = run.pension("premium_rate", policy)
        yield Outcome("premium_rate", "Premium rate", measure, PERCENT, quantiles, paths)


def _histogram(run: Run, outcome: Outcome) -> Iterator[Figure]:
    quantiles, unit = outcome.quantiles, outcome.unit
    run.connection.register("quantiles", quantiles.to_arrow())
    bins = run.query(_HISTOGRAM.format(paths=outcome.paths, bins=BINS))
    if bins.is_empty():
        return
    years = quantiles.filter(pl.col("year").is_in(bins["year"].implode()))
    beyond = dict(bins.filter(pl.col("bin").is_null()).select("year", "trajectories").rows())
    captions = [_caption(row, unit, beyond.get(row["year"], 0)) for row in years.to_dicts()]
    yield Figure(
        title=f"{outcome.title} in one year",
        subtitle=f"share of the trajectories; {outcome.measure}",
        chart="histogram",
        rows=_bars(bins.join(years, on="year", maintain_order="left"), unit, run.trajectories),
        params={"number": replace(unit, decimals=unit.decimals + 2)},
        key=[
            KeyEntry("Median", INK),
            KeyEntry("Middle 80%", BLUE, "area"),
            KeyEntry("Tails", SKY, "area"),
        ],
        control=Control("slider", "Year", list(map(str, years["year"])), len(years) - 1, captions),
        height=200,
    )


def _bars(bins: pl.DataFrame, unit: Unit, trajectories: int) -> pl.DataFrame:
    bin, width = pl.col("bin"), pl.col("width")
    return bins.drop_nulls("bin").select(
        frame=pl.col("year").rank("dense") - 1,
        start=bin * width * unit.factor,
        end=(bin + 1) * width * unit.factor,
        share=pl.col("trajectories") / trajectories,
        is_central=((bin + 0.5) * width).is_between("lower_80", "upper_80"),
        median=pl.col("median") * unit.factor,
    )


def _caption(row: dict[str, Any], unit: Unit, beyond: int) -> str:
    text = f"Median {unit.text(row['median'])}, 80% interval {unit.interval(row, 80)}."
    if beyond:
        text += f" Off the chart: {counted(beyond, 'trajectory', 'trajectories')}."
    return text


def _sources(outcome: Outcome, shares: pl.DataFrame) -> Figure:
    components = sorted(set(shares["component"]), key=lambda one: (one not in COMPONENTS, one))
    key = [KeyEntry(one.capitalize(), COMPONENTS.get(one, PURPLE), "area") for one in components]
    percent = pl.col("share") * 100
    rows = (
        shares.with_columns(series=pl.col("component").cast(pl.Enum(components)).to_physical())
        .sort("year", "series")
        .with_columns(high=percent.cum_sum().over("year"))
        .select("series", "year", "high", low=pl.col("high") - percent)
    )
    return Figure(
        title=f"{outcome.title}: sources of uncertainty",
        subtitle="per cent of the sum of the variances that each causes alone",
        note="For a constant benefit." if outcome.name == "premium_rate" else "",
        chart="shares",
        rows=rows,
        params={"styles": key},
        key=key,
        height=200,
    )
