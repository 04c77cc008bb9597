"""The population by age and sex."""

from collections.abc import Iterator

import polars as pl

from cohortcast.warehouse.report.blocks import Block, Control, Figure, KeyEntry, Statements
from cohortcast.warehouse.report.charts.lines import band_key
from cohortcast.warehouse.report.charts.theme import BLUE, GREY, INK, VERMILION
from cohortcast.warehouse.report.run import BOUNDS, QUANTILES, Run
from cohortcast.warehouse.report.units import persons

# A year costs a sort of 222 cells in every trajectory, so a large run gets a coarser slider.
TRAJECTORY_YEARS, FEWEST_YEARS, MOST_YEARS = 80_000, 7, 16


def pyramid(run: Run) -> Iterator[Block]:
    if not run.has_cells:
        why = "This run stores no population by age and sex, as it was made to keep summaries only."
        yield Statements(title="Population pyramid", items=[why], is_wide=True)
        return
    years = run.round_years(
        min(MOST_YEARS, max(FEWEST_YEARS, TRAJECTORY_YEARS // run.trajectories))
    )
    cells = run.query(
        f"""
        select year, sex, age, {QUANTILES} from population_quantiles
        where run = $run and year in {tuple(years)} order by year, sex, age
        """
    )
    start = cells.filter(year=run.jump_off).select("sex", "age", start="median")
    largest = max(cells["upper_95"])
    unit = persons(largest)
    rows = cells.join(start, on=["sex", "age"], maintain_order="left").select(
        "sex",
        "age",
        pl.col("start", "median", *BOUNDS) * unit.factor,
        frame=pl.col("year").rank("dense") - 1,
    )
    yield Figure(
        title="Population pyramid",
        subtitle=f"{unit.name} per year of age, 1 January; medians",
        chart="pyramid",
        rows=rows,
        params={"number": unit, "x_domain": [-largest * unit.factor, largest * unit.factor]},
        key=[
            KeyEntry("Men", BLUE),
            KeyEntry("Women", VERMILION),
            KeyEntry(f"Outline of {run.jump_off}", INK),
            *band_key(GREY),
        ],
        control=Control("slider", "Year", list(map(str, years)), start=len(years) // 2),
        height=560,
        scale=(run.geo, unit.factor),
    )
