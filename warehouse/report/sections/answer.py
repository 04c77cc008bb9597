"""The answer in plain sentences, the key figures, and the notes that qualify them."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from cohortcast.warehouse.outputs.cautions import missed_observations, rough_intervals
from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Answer, Block, Highlight, Statements, Table
from cohortcast.warehouse.report.catalogue import ECONOMY, INDICATORS
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.units import PER_100, PERCENT, Unit
from cohortcast.warehouse.report.wording import assumptions_in_words, for_readers
from cohortcast.warehouse.wording import OBSERVED, counted

_SMALLER = """
    select avg((population < $start)::integer) from indicator_trajectories
    where run = $run and year = $year
"""
_NOTES = f"""
    select component, note from run_notes
    where run = $run and component != '{OBSERVED}' and not is_routine order by position
"""
_OBSERVED = f"select note from run_notes where run = $run and component = '{OBSERVED}'"
_MADE = "select label, is_central, assumption_table from runs where run = $run"


def answer(run: Run) -> Iterator[Block]:
    highlights = [_population(run), _ageing(run), *_premium(run)]
    yield Answer(title="In brief", highlights=highlights, note=conditions(run), is_wide=True)


def key_figures(run: Run) -> Iterator[Block]:
    rows = [
        [f"{label}\n{measure}", *milestone_cells(run, points, unit)]
        for label, measure, points, unit in _key_series(run)
    ]
    yield Table(
        title="Key figures",
        columns=["", *map(str, run.milestones)],
        rows=rows,
        note="The median, and below it the 80% interval. " * (run.trajectories > 1)
        + f"* In {run.last_year - 1}, the last year with flows and rates.",
        is_wide=True,
    )


def notes(run: Run) -> Iterator[Block]:
    items = missed_observations(run.connection, run.name, is_unisex=run.is_unisex)
    stored = run.query(_NOTES)
    said = [(topic.replace("_", " ").capitalize(), note) for topic, note in stored.rows()]
    if items := items + [f"{topic}: {for_readers(note)}" for topic, note in said]:
        yield Statements(title="Notes on this run", items=items, is_wide=True)


def milestone_cells(run: Run, points: pl.DataFrame, unit: Unit) -> Iterator[str]:
    """Flows and rates have no last year. The one before stands in for it, with a star."""
    rows = {row["year"]: row for row in points.to_dicts()}
    for year in run.milestones:
        stands_in = year == run.last_year and year not in rows
        if row := rows.get(year - stands_in):
            median = unit.number(row["median"]) + "*" * stands_in
            lower, upper = unit.number(row["lower_80"]), unit.number(row["upper_80"])
            yield median if lower == upper else f"{median}\n{lower} to {upper}"
        else:
            yield units.DASH


def _key_series(run: Run) -> Iterator[tuple[str, str, pl.DataFrame, Unit]]:
    titles = {name: indicator.title for name, indicator in INDICATORS.items()}
    if run.is_unisex:
        del titles["e0_male"]
        titles["e0_female"] = "Life expectancy of both sexes"
    for name, title in titles.items():
        if name not in ECONOMY and not name.startswith("e65"):
            yield title, run.measure(name), run.forecast(name), run.unit(name)
    if policy := run.lead_policy:
        premiums = run.pension("premium_rate", policy)
        yield "Premium rate", f"% of wages; {run.policy_label(policy)}", premiums, PERCENT


def _ends(points: pl.DataFrame) -> tuple[dict[str, Any], dict[str, Any]]:
    """An area that empties has no ratios, so the end may come before the last year."""
    points = points.filter(pl.col("median").is_finite())
    return points.row(0, named=True), points.row(-1, named=True)


def _median(run: Run, unit: Unit, row: Mapping[str, float]) -> str:
    return "a median of " * (run.trajectories > 1) + unit.text(row["median"])


def chances(unit: Unit, row: Mapping[str, float]) -> str:
    if unit.number(row["lower_95"]) == unit.number(row["upper_95"]):
        return ""
    return (
        f" The 80% interval is {unit.interval(row, 80)}, the 95% interval {unit.interval(row, 95)}."
    )


def _population(run: Run) -> Highlight:
    unit, (start, end) = run.unit("population"), _ends(run.forecast("population"))
    smaller = run.query(_SMALLER, start=start["median"], year=run.last_year).item()
    shrinking = f" It ends smaller than it starts in {units.share(smaller)} of the trajectories."
    return Highlight(
        f"Population in {run.last_year}",
        unit.text(end["median"]),
        f"From {unit.text(start['median'])} in {run.jump_off}, the population goes to "
        f"{_median(run, unit, end)}.{chances(unit, end)}{shrinking * (run.trajectories > 1)}",
    )


def _ageing(run: Run) -> Highlight:
    start, end = _ends(run.forecast("old_age_ratio"))
    return Highlight(
        f"Old-age ratio in {end['year']}",
        f"{PER_100.text(end['median'])} per 100",
        f"For every 100 people aged 20 to 64 there are {PER_100.text(start['median'])} aged 65 or "
        f"over in {start['year']}, and {_median(run, PER_100, end)} in "
        f"{end['year']}.{chances(PER_100, end)}",
    )


def _premium(run: Run) -> Iterator[Highlight]:
    if not (policy := run.lead_policy):
        return
    start, end = _ends(run.pension("premium_rate", policy))
    settings = run.policies.row(by_predicate=pl.col("policy") == policy, named=True)
    is_plain = settings["is_bundled"] and settings["rule"] == "constant_benefit"
    opening = f"Under the policy {run.policy_label(policy)}"
    if policy == run.law:
        opening = "Under the law in force"
    elif is_plain:
        opening = "If pensions keep pace with wages and people retire at the statutory age"
    yield Highlight(
        f"Premium rate in {end['year']}",
        PERCENT.text(end["median"]),
        f"{opening}, the premium goes from {PERCENT.text(start['median'])} of wages in "
        f"{start['year']} to {_median(run, PERCENT, end)}.{chances(PERCENT, end)}",
    )


def conditions(run: Run) -> str:
    label, is_central, table = run.query(_MADE).row(0)
    paths = counted(run.trajectories, "trajectory", "trajectories")
    said = [
        *[f"{label.rstrip('.')}."] * bool(label),
        f"Model {run.model}, {'the path without chance' if is_central else paths} "
        f"from 1 January {run.jump_off}.",
        *run.query(_OBSERVED)["note"],
    ]
    if run.assumptions:
        assumed = assumptions_in_words(run.assumptions)
        said.append(f"All figures are conditional on what was assumed: {assumed}.")
    if table:
        said.append(f"All figures are conditional on the assumptions in {table}.")
    if run.trajectories == 1:
        said.append("There are no intervals, and any median named below is this one path.")
    if caution := rough_intervals(run.trajectories):
        said.append(caution)
    if run.has_people and not run.lead_policy:
        said.append("There is no premium rate: the section on pensions says why.")
    return " ".join(said)
