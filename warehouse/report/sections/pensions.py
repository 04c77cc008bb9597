"""Premiums and benefits with the policies side by side, outlay, and funded pensions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from cohortcast.warehouse.policies.settings import in_words
from cohortcast.warehouse.report.blocks import Block, Statements, Table
from cohortcast.warehouse.report.charts.lines import fan, line_figure, one_of_many
from cohortcast.warehouse.report.run import PROBABILITIES, QUANTILES, Run
from cohortcast.warehouse.report.sections.answer import milestone_cells
from cohortcast.warehouse.report.units import PER_100, PERCENT, YEARS, Unit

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
FUNDING = ("funded_share", "funded_rate", "stock_share", "annuity_age", "annuity_growth")
SCHEMES = {"pay_as_you_go": "Pay-as-you-go", "funded": "Funded", "mixed": "Mixed"}
EFFECTS = {
    "dependency_effect": "Dependency",
    "coverage_effect": "Coverage",
    "benefit_effect": "Benefit",
    "employment_effect": "Employment",
}
POINTS = Unit("points", 100, decimals=2)

# What the analyst can do about a problem follows its cause, and is no concern of a reader.
_REMEDY = re.compile(r"(?<=\.) (Set|Load|Put|Keep|Check|Simulate) .*")
# One pass serves both outlay_shares and outlay_effects.
_OUTLAY = f"""
    select year, quantile_cont(outlay_share, {list(PROBABILITIES.values())}) as shares,
        {", ".join(f"avg({effect}) as {effect}" for effect in EFFECTS)}
    from outlay_trajectories where run = $run and policy = $policy
    group by year order by year
"""
_REPLACEMENT = f"""
    select scheme, cohort, {QUANTILES}, career_saved from replacement_rates
    where run = $run and policy = $policy and median is not null order by cohort
"""
_NOTES = """
    select policy, note as problem from policy_notes
    where run = $run and topic in ('subsidy', 'replacement_rate', 'outlay', 'trajectories')
    order by topic, policy
"""


def pensions(run: Run) -> Iterator[Block]:
    policies = run.policies["policy"].to_list()
    if lead := run.lead_policy:
        yield from _charts(run, policies[:POLICIES_PER_CHART], is_continued=False)
        # Each further chart repeats the lead policy, so that a reform has its comparison.
        rest = [policy for policy in policies[POLICIES_PER_CHART:] if policy != lead]
        for at in range(0, len(rest), step := POLICIES_PER_CHART - 1):
            yield from _charts(run, [lead, *rest[at : at + step]], is_continued=True)
        yield from _outlay(run, lead)
        # Under a constant premium, pensioners bear the risk of ageing, as savers bear the market's.
        yield from _funded(run, "constant_premium" if "constant_premium" in policies else lead)
        yield from _results(run, policies)
        yield _settings(run)
        yield from _statements(run, "What these figures leave out", run.query(_NOTES))
    yield from _statements(run, "Policies without results", run.policy_problems)


def _charts(run: Run, policies: Sequence[str], is_continued: bool) -> Iterator[Block]:
    for measure, title, subtitle, unit in MEASURES:
        series = [
            one_of_many(at, run.policy_label(policy), run.pension(measure, policy), widest=80)
            for at, policy in enumerate(policies)
        ]
        name = f"{title}, continued" if is_continued else title
        yield replace(line_figure(name, subtitle, series, unit, scale="rate"), height=280)


def _outlay(run: Run, policy: str) -> Iterator[Block]:
    rows = run.query(_OUTLAY, policy=policy).drop_nulls("shares")
    if rows.is_empty():
        return
    label = run.policy_label(policy)
    bounds = {name: pl.col("shares").list.get(at) for at, name in enumerate(PROBABILITIES)}
    yield line_figure(
        "Pension outlay",
        f"per cent of GDP; {label}",
        [fan(rows.select("year", **bounds))],
        PERCENT,
        scale="outlay",
        note="GDP is taken to grow with the wage bill.",
    )
    yield line_figure(
        "What moves outlay",
        f"mean change since {rows['year'][0]}, in points of GDP; {label}",
        [
            one_of_many(at, name, rows.select("year", effect))
            for at, (effect, name) in enumerate(EFFECTS.items())
        ],
        POINTS,
        y_rule=0,
        scale="effects",
        note="Dependency is persons from 65 per person aged 20 to 64. Coverage is pensioners per "
        "person from 65. Benefit is the pension against wages. Employment is persons aged 20 to "
        "64 per contributor.",
    )


def _funded(run: Run, policy: str) -> Iterator[Block]:
    if not run.has_economy or (rows := run.query(_REPLACEMENT, policy=policy)).is_empty():
        return
    terms = run.policies.filter(policy=policy).row(0, named=True)
    yield line_figure(
        "Funded and pay-as-you-go pensions",
        f"first pension in per cent of the last wage; {run.policy_label(policy)}",
        [
            one_of_many(at, name, rows.filter(scheme=scheme).drop("scheme"), widest=80)
            for at, (scheme, name) in enumerate(SCHEMES.items())
        ],
        PERCENT,
        x_title="Year of birth",
        scale="replacement",
        note=f"Saving starts in {run.jump_off}, so older cohorts have saved for only part of their "
        "working life. The funded pension is flattered, as it does not rise with wages later, "
        "and as the costs of the fund and of the transition are left out. "
        f"{in_words({name: terms[name] for name in FUNDING})}.",
    )


def _results(run: Run, policies: Sequence[str]) -> Iterator[Table]:
    for measure, title, subtitle, unit in (*MEASURES, RETIREMENT):
        yield Table(
            title=f"{title} by policy",
            columns=["", *map(str, run.milestones)],
            rows=[
                [run.policy_label(name), *milestone_cells(run, run.pension(measure, name), unit)]
                for name in policies
            ],
            note=f"The median, and below it the 80% interval ({subtitle}).",
            is_wide=True,
            is_folded=measure == "retirement_age",
        )


def _settings(run: Run) -> Table:
    return Table(
        title="What the policies are",
        columns=["Policy", "Rule and settings"],
        rows=[
            [run.policy_label(row["policy"]), _described(row)]
            for row in run.policies.iter_rows(named=True)
        ],
        text_columns=2,
        is_wide=True,
    )


def _described(policy: dict[str, Any]) -> str:
    """Without the funded scheme, which has its own chart, and what says nothing new."""
    unsaid = {*FUNDING, *(["premium_share"] * (policy["rule"] != "split_burden"))}
    settings = {
        key: value for key, value in policy.items() if key not in unsaid and value != "none"
    }
    rule = RULES.get(policy["rule"], policy["rule"])
    return f"{rule}\n{in_words(settings).replace('_', ' ')}"


def _statements(run: Run, title: str, remarks: pl.DataFrame) -> Iterator[Statements]:
    """One for each text, with the policies that it concerns."""
    grouped = remarks.group_by("problem", maintain_order=True).agg("policy")
    items = [
        f"{', '.join(map(run.policy_label, names))}: {_REMEDY.sub('', text).replace('_', ' ')}"
        for text, names in grouped.rows()
    ]
    if items:
        yield Statements(title=title, items=items, is_wide=True)
