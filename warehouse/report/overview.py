"""Many runs as one table that can be sorted, with a row for each."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import polars as pl

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import (
    Block,
    Panel,
    Section,
    SortableTable,
    Statements,
    Table,
)
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.sections import provenance
from cohortcast.warehouse.report.units import CHILDREN, PER_100, YEARS, Unit
from cohortcast.warehouse.report.wording import for_readers

MOST_SIDE_BY_SIDE = 6
CHANGE = Unit("%", 100, 0, "%")

# Stocks are those of the last 1 January, and rates those of the year before it.
_ENDS = """
    select run,
        median(population) filter (year = jump_off) as start,
        quantile_cont(population, $shares) filter (year = last) as population,
        quantile_cont(old_age_ratio, $shares) filter (year = last) as old_age_ratio,
        quantile_cont(tfr, $shares) filter (year = last - 1) as tfr,
        quantile_cont(e0_female, $shares) filter (year = last - 1) as e0_female,
        quantile_cont(e0_male, $shares) filter (year = last - 1) as e0_male
    from indicator_trajectories
    inner join (select run, jump_off, jump_off + horizon as last from runs) using (run)
    where list_contains($names, run) and year in (jump_off, last - 1, last)
    group by run
"""
_FAILED = """
    select run, list(detail) from run_checks
    where list_contains($names, run) and not passed group by run
"""


class Cell(NamedTuple):
    text: str
    key: float | str | None


def overview(runs: Sequence[Run], own_credit: str) -> list[Section]:
    names, query = [run.name for run in runs], runs[0].query
    ends = query(_ENDS, names=names, shares=[0.1, 0.5, 0.9]).rows_by_key("run", named=True)
    failed = dict(query(_FAILED, names=names).rows())
    alike = _shared(runs)
    rows = [_row(run, ends[run.name][0], len(failed.get(run.name, [])), alike) for run in runs]
    table = SortableTable(
        title="The runs",
        columns=list(rows[0]),
        rows=[[cell.text for cell in row.values()] for row in rows],
        keys=[[cell.key for cell in row.values()] for row in rows],
        note="The median, and below it the 80% interval. Fertility and life expectancy are those "
        "of the last full year. A click on a heading sorts by it.",
        is_wide=True,
    )
    checks = [
        f"{run.area} ({run.name}): {for_readers(detail)}"
        for run in runs
        for detail in failed.get(run.name, [])
    ]
    blocks: dict[str, list[Block]] = {
        "Overview": [table],
        "Failed checks": [Statements(title="What to know", items=checks, is_wide=True)]
        * bool(checks),
        "Sources": [_sources(runs, own_credit)],
    }
    opening = " ".join(f"{topic} of all runs: {text}." for topic, text in alike.items() if text)
    if failed:
        opening += f" {len(failed)} of the {len(runs)} runs failed a check; the reasons are below."
    return [
        Section(
            title.lower().replace(" ", "-"),
            title,
            opening if title == "Overview" else "",
            [[Panel(block, "", "") for block in own]],
        )
        for title, own in blocks.items()
        if own
    ]


_TRAITS: dict[str, Callable[[Run], str]] = {
    "Period": lambda run: units.span(run.jump_off, run.last_year),
    "Model": lambda run: run.model,
    "Assumptions": lambda run: run.assumed,
}


def _shared(runs: Sequence[Run]) -> dict[str, str]:
    """What all runs have in common is said once, and not in every row."""
    values = {topic: set(map(trait, runs)) for topic, trait in _TRAITS.items()}
    return {topic: own.pop() for topic, own in values.items() if len(own) == 1}


def _row(run: Run, end: dict[str, Any], failed: int, alike: dict[str, str]) -> dict[str, Cell]:
    own = (trait(run) for topic, trait in _TRAITS.items() if topic not in alike)
    start, population = end["start"], end["population"]
    # The start is known, so the quantiles of the change are changes of the quantiles.
    change = [value / start - 1 for value in population] if start else None
    life = {"women": end["e0_female"], "men": end["e0_male"]}
    is_unisex = bool(life["women"]) and life["women"] == life["men"]
    return {
        "Area": Cell(f"{run.area}\n{', '.join(filter(None, [run.name, *own]))}", run.area),
        "Population at the start": Cell(units.persons(start or 0).text(start), start or 0),
        "At the end": _spread(population, units.persons(population[1] if population else 0)),
        "Change": _spread(change, CHANGE),
        "Aged 65 or over per 100 aged 20 to 64": _spread(end["old_age_ratio"], PER_100),
        "Children per woman": _spread(end["tfr"], CHILDREN),
        **{
            f"Life expectancy of {who}": _spread(values, YEARS, " (both sexes)" * is_unisex)
            for who, values in life.items()
        },
        "Failed checks": Cell(str(failed or units.DASH), failed),
    }


def _spread(quantiles: Sequence[float] | None, unit: Unit, remark: str = "") -> Cell:
    if not quantiles:
        return Cell(units.DASH, None)
    low, median, high = quantiles
    lower, upper = unit.number(low), unit.number(high)
    interval = f"\n{lower} to {upper}" * (lower != upper)
    return Cell(unit.text(median) + remark + interval, median)


def _sources(runs: Sequence[Run], own_credit: str) -> Table:
    real, synthetic = ([run for run in runs if run.is_synthetic == kind] for kind in (False, True))
    credits = (provenance.sources(own, [], own_credit) for own in (real, synthetic) if own)
    return provenance.credit_table(pl.concat(credits).unique(maintain_order=True).rows())
