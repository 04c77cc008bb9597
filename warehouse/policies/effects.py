"""What policies do in a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.outputs.listing import Listing
from cohortcast.warehouse.outputs.notebook import html_list, html_table
from cohortcast.warehouse.policies.settings import in_words
from cohortcast.warehouse.policies.slips import remarks

_LATEST_RUN = """
    select run from runs where geo = coalesce(?, geo) order by has_cells desc, created_at desc, run
"""
# The bundled policy of the same rule, if the run has one, and else the constant benefit.
_BASELINE = """
    select other.policy
    from run_policies as own join run_policies as other using (run)
    where run = $run and own.policy = $policy and other.policy != own.policy
        and other.policy in (own.rule, 'constant_benefit')
    order by other.policy != own.rule
"""
_MEDIANS = """
    select policy, year, quantile_cont(premium_rate, [0.5, 0.025, 0.975]), median(benefit_level),
        median(retirement_age)
    from internal.pension_results join (select run, jump_off, horizon from runs) using (run)
    where run = $run and policy in ($policy, $baseline)
        and (year % 10 = 0 or year in (jump_off, jump_off + horizon))
    group by policy, year order by year
"""
# Of rows with one name, only the one that applies to the run has its results.
_POLICIES = """
    with ends as (
        select policy, year, median(premium_rate) as premium_rate,
            median(benefit_level) as benefit_level
        from internal.pension_results
        where run = $1 and year = (select jump_off + horizon from runs where run = $1)
        group by policy, year
    ),
    applying as (
        select policy, is_bundled, if(is_for_every_area, null, geo) as geo, ends.* exclude (policy)
        from internal.pension_choices join ends using (policy)
        where run = $1
    )
    select policies.*, year, premium_rate, benefit_level
    from policies left join applying
        on policies.policy = applying.policy and policies.is_bundled = applying.is_bundled
        and policies.geo is not distinct from applying.geo
    order by policies.is_bundled desc, policies.policy, policies.geo nulls first
"""
_PROBLEMS = """
    select string_agg(policy, ', ' order by policy), problem from policy_problems
    where run = ? or run is null group by problem order by all
"""


@dataclass(frozen=True)
class Effect:
    """A policy that was stored, and its medians in one run beside those of a bundled policy."""

    heading: str
    caption: str
    columns: list[str]
    rows: list[list[str]]
    notes: list[str]

    def _repr_html_(self) -> str:
        table = html_table(self.columns, self.rows) if self.rows else ""
        words = f"<p><b>{escape(self.heading)}</b></p><p>{escape(self.caption)}</p>"
        return f"{words}{table}{html_list(self.notes)}"


def choose_run(connection: DuckDBPyConnection, run: str | None, geo: str | None) -> str | None:
    """The run that was named, or else the latest of the area, or of any."""
    fitting: list[str] = [name for (name,) in connection.execute(_LATEST_RUN, [geo]).fetchall()]
    if run is None:
        return next(iter(fitting), None)
    require_runs(connection, [run])
    if run not in fitting:
        raise UserError(f"The run '{run}' is not one of {geo}, so the policy has no effect in it.")
    return run


def policy_effect(db: Path, policy: str, geo: str | None, run: str | None) -> Effect:
    heading = f"Stored the policy {policy} for {geo or 'every area'}."
    with reading(db) as connection:
        notes = remarks(connection, [(policy, geo)])
        if run is None:
            return Effect(heading, "There is no run yet to show its effect in.", [], [], notes)
        names = {"run": run, "policy": policy}
        (baseline,) = connection.execute(_BASELINE, names).fetchone() or (policy,)
        found = connection.execute(_MEDIANS, names | {"baseline": baseline}).fetchall()
    own = {year: values for name, year, *values in found if name == policy}
    other = {year: values for name, year, *values in found if name == baseline != policy}
    if not own:
        return Effect(heading, f"It has no effect to show in the run {run}.", [], [], notes)
    beside = f", and in brackets under {baseline}" if other else ""
    columns = ["Year", "Premium rate", "95% interval", "Benefit level", "Retirement age"]
    rows = [[str(year), *_cells(values, other.get(year))] for year, values in own.items()]
    return Effect(heading, f"Medians in the run {run}{beside}:", columns, rows, notes)


def _cells(own: Sequence[Any], other: Sequence[Any] | None) -> list[str]:
    def texts(premiums: Sequence[float], level: float, age: float) -> list[str]:
        return [f"{premiums[0]:.1%}", f"{level:.1%}", f"{age:.1f}"]

    medians = texts(*own)
    if other:
        medians = list(map("{} ({})".format, medians, texts(*other)))
    _, low, high = own[0]
    return [medians[0], f"{low:.1%} to {high:.1%}", *medians[1:]]


@dataclass(frozen=True)
class Policies:
    """Every policy, with its medians in the last year of `run` if it has results there."""

    table: Listing
    run: str | None
    notes: list[str]

    def _repr_html_(self) -> str:
        return self.table._repr_html_() + html_list(self.notes)


def list_policies(db: Path, run: str | None = None) -> Policies:
    with reading(db) as connection:
        run = choose_run(connection, run, None)
        listed = Listing.of(connection, _POLICIES, run)
        problems = connection.execute(_PROBLEMS, [run]).fetchall()
    first = ["policy", "geo", "rule", "is_bundled", "year", "premium_rate", "benefit_level"]
    rows = [dict(zip(listed.columns, row, strict=True)) for row in listed.rows]
    table = Listing([*first, "settings"], [[*map(row.get, first), in_words(row)] for row in rows])
    return Policies(table, run, [f"{policy}: {text}" for policy, text in problems])
