"""Premium rates and benefit levels, with the policies side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from cohortcast.warehouse.report.blocks import Block, Statements, Table
from cohortcast.warehouse.report.charts.lines import line_figure, one_of_many
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.sections.answer import milestone_cells
from cohortcast.warehouse.report.units import PER_100, PERCENT, YEARS

POLICIES_PER_CHART = 3
MEASURES = (
    ("premium_rate", "Premium rate", "per cent of wages, employer and employee together", PERCENT),
    ("benefit_level", "Benefit level", "pension relative to wages, at the start = 100", PER_100),
)
RETIREMENT = ("retirement_age", "Retirement age", "years, 1 January", YEARS)
RULES = {
    "constant_benefit": "Pensions keep pace with wages, and the premium adjusts.",
    "constant_premium": "The premium stays as it is, and pensions adjust.",
    "split_burden": "The premium and pensions share the adjustment.",
    "german_law": "The pension formula and the reserve rules of German law. Years before its "
    "accounts begin show the rates that were in force, and a benefit level of 100.",
}
# Columns of run_policies that are no settings, or those of the funded scheme, which is not drawn.
UNLISTED = {
    "run", "geo", "policy", "rule", "is_bundled",
    "funded_share", "funded_rate", "stock_share", "annuity_age", "annuity_growth",
    "base_replacement_rate",
}  # fmt: skip


def pensions(run: Run) -> Iterator[Block]:
    policies = run.policies["policy"].to_list()
    for at in range(0, len(policies), POLICIES_PER_CHART):
        yield from _charts(run, policies[at : at + POLICIES_PER_CHART], is_continued=at > 0)
    if policies:
        yield from _results(run, policies)
        yield _settings(run)
    problems = run.policy_problems.group_by("problem", maintain_order=True).agg("policy")
    if items := [f"{', '.join(names)}: {problem}" for problem, names in problems.rows()]:
        yield Statements(title="Policies without results", items=items, is_wide=True)


def _charts(run: Run, policies: Sequence[str], is_continued: bool) -> Iterator[Block]:
    for measure, title, subtitle, unit in MEASURES:
        series = [
            one_of_many(at, policy, run.pension(measure, policy), widest=95)
            for at, policy in enumerate(policies)
        ]
        name = f"{title}, continued" if is_continued else title
        yield replace(line_figure(name, subtitle, series, unit, scale="rate"), height=280)


def _results(run: Run, policies: Sequence[str]) -> Iterator[Table]:
    for measure, title, subtitle, unit in (*MEASURES, RETIREMENT):
        paths = {policy: run.pension(measure, policy) for policy in policies}
        yield Table(
            title=f"{title} by policy",
            columns=["", *map(str, run.milestones)],
            rows=[
                [policy, *milestone_cells(run, points, unit)] for policy, points in paths.items()
            ],
            note=f"The median, and below it the 80% interval ({subtitle}).",
            is_wide=True,
            is_folded=measure == "retirement_age",
        )


def _settings(run: Run) -> Table:
    rows = [
        [policy["policy"], f"{RULES.get(policy['rule'], policy['rule'])}\n{_described(policy)}"]
        for policy in run.policies.iter_rows(named=True)
    ]
    return Table(
        title="What the policies are",
        columns=["Policy", "Rule and settings"],
        rows=rows,
        text_columns=2,
        is_wide=True,
    )


def _described(policy: dict[str, Any]) -> str:
    return "; ".join(
        f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in policy.items()
        if value is not None and name not in UNLISTED
    )
