"""A stored run, and the results that several sections share."""

import json
import re
from collections.abc import Collection, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_label
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.report.aside import Aside
from cohortcast.warehouse.report.catalogue import ECONOMY, INDICATORS
from cohortcast.warehouse.report.units import Unit, persons
from cohortcast.warehouse.report.wording import assumptions_in_words

PROBABILITIES = {
    "median": 0.5,
    "lower_95": 0.025,
    "lower_80": 0.1,
    "upper_80": 0.9,
    "upper_95": 0.975,
}
QUANTILES = ", ".join(PROBABILITIES)
BOUNDS = tuple(PROBABILITIES)[1:]
YEARS_OF_HISTORY = 75
MEDIAN_AGES = ("median_age_female", "median_age_male")

_RUNS = """
    select
        runs.*,
        runs.run as name,
        coalesce(areas.name, runs.geo) as area_name,
        coalesce(areas.is_synthetic, false) as is_synthetic
    from runs left join areas using (geo)
    order by runs.created_at, runs.run
"""
# One pass serves all: premium_rates, benefit_levels and retirement_ages would each make their own.
_PENSIONS = f"""
    select policy, year,
        quantile_cont(premium_rate, {list(PROBABILITIES.values())}) as premium_rate,
        quantile_cont(benefit_level, {list(PROBABILITIES.values())}) as benefit_level,
        quantile_cont(retirement_age, {list(PROBABILITIES.values())}) as retirement_age,
        list(premium_rate) as premiums
    from internal.pension_results where run = $run
    group by policy, year order by year
"""


@dataclass(frozen=True)
class Run:
    connection: DuckDBPyConnection = field(repr=False)
    aside: Aside = field(repr=False)
    name: str
    geo: str
    area_name: str
    is_synthetic: bool
    model: str
    jump_off: int
    horizon: int
    trajectories: int
    seed: int
    spec: str
    assumptions: str
    assumption_table: str
    version: str
    input_fingerprint: str
    has_cells: bool
    has_economy: bool
    created_at: datetime

    @cached_property
    def pensions(self) -> Future[pl.DataFrame]:
        """The rows of _PENSIONS. The first use starts the query."""
        return self.aside(_PENSIONS, {"run": self.name})

    @property
    def has_people(self) -> bool:
        """Else it is a run of mortality alone."""
        return not json.loads(self.spec).get("only")

    @property
    def last_year(self) -> int:
        return self.jump_off + self.horizon

    @property
    def area(self) -> str:
        return area_label(self.area_name, self.is_synthetic)

    @property
    def assumed(self) -> str:
        """All that was assumed, in words."""
        table = self.assumption_table and f"the values in {self.assumption_table}"
        return "; ".join(filter(None, [assumptions_in_words(self.assumptions), table]))

    def query(self, sql: str, **values: object) -> pl.DataFrame:
        """The rows of `sql`, in which $run and $geo stand for this run and its area."""
        return fetch(self.connection, sql, values | {"run": self.name, "geo": self.geo})

    def forecast(self, indicator: str) -> pl.DataFrame:
        """The year, median and bounds."""
        return self._forecasts.filter(indicator=indicator).drop("indicator")

    def observed(self, indicator: str) -> pl.DataFrame:
        """The year and value, also after the jump-off."""
        return self.history.filter(indicator=indicator).select("year", "value")

    @cached_property
    def history(self) -> pl.DataFrame:
        rows = self.query(
            """
            select indicator, year, value, source from observed_indicators
            where geo = $geo and year between $first and $last order by year
            """,
            first=self.jump_off - YEARS_OF_HISTORY,
            last=self.last_year,
        )
        return rows if self.has_economy else rows.filter(~pl.col("indicator").is_in(list(ECONOMY)))

    @cached_property
    def is_unisex(self) -> bool:
        """Whether one life table serves both sexes."""
        women, men = (self.forecast(f"e65_{sex}") for sex in ("female", "male"))
        return not women.is_empty() and women.equals(men)

    def unit(self, indicator: str) -> Unit:
        unit = INDICATORS[indicator].unit
        if isinstance(unit, Unit):
            return unit
        return persons(self.forecast("population" if unit == "stock" else "deaths")["median"][0])

    def measure(self, indicator: str) -> str:
        return INDICATORS[indicator].measure.format(self.unit(indicator).name)

    @cached_property
    def policies(self) -> pl.DataFrame:
        """Those with results, the bundled ones first."""
        valid = self.query(
            "select * from run_policies where run = $run order by is_bundled desc, policy"
        )
        return valid.join(self.policy_problems, on="policy", how="anti", maintain_order="left")

    @cached_property
    def policy_problems(self) -> pl.DataFrame:
        return self.query(
            "select policy, problem from policy_problems where run = $run order by policy"
        )

    @cached_property
    def law(self) -> str | None:
        """The bundled policy that is this area's alone, unless the user has replaced it."""
        own = self.query("select policy from policies where is_bundled and geo = $geo")
        return next(iter(self.policies.filter("is_bundled").join(own, on="policy")["policy"]), None)

    @cached_property
    def lead_policy(self) -> str | None:
        """Whose premium stands for the run: the law in force, or else one that lets it move."""
        if self.law:
            return self.law
        ranked = self.policies.sort(
            pl.col("policy") != "constant_benefit",
            pl.col("rule") == "constant_premium",
            maintain_order=True,
        )
        return None if ranked.is_empty() else str(ranked["policy"][0])

    def policy_label(self, policy: str) -> str:
        """A bundled policy in words. The user's own keep the names they were given."""
        is_own = policy in self.policies.filter(~pl.col("is_bundled"))["policy"]
        return policy if is_own else policy.replace("_", " ").capitalize()

    def pension(self, measure: str, policy: str) -> pl.DataFrame:
        """The year, median and bounds of premium_rate, benefit_level or retirement_age."""
        rows = self.pensions.result().filter(policy=policy).drop_nulls(measure)
        bounds = {name: pl.col(measure).list.get(at) for at, name in enumerate(PROBABILITIES)}
        return rows.select("year", **bounds)

    @cached_property
    def milestones(self) -> list[int]:
        """The jump-off, the last year, and up to five round years between them."""
        return self.round_years(most=7)

    def round_years(self, most: int) -> list[int]:
        """The jump-off, the last year, and the densest round years that make at most `most`."""
        between = range(self.jump_off + 1, self.last_year)
        choices = ([y for y in between if y % step == 0] for step in (1, 2, 5, 10, 20, 25, 50, 100))
        fitting = next((years for years in choices if len(years) <= most - 2), [])
        return [self.jump_off, *fitting, self.last_year]

    @cached_property
    def _forecasts(self) -> pl.DataFrame:
        return self.query(
            f"""
            select indicator, year, {QUANTILES} from forecast_quantiles
            where run = $run and indicator in {(*INDICATORS, *MEDIAN_AGES)} order by year
            """
        )


def choose_runs(connection: DuckDBPyConnection, aside: Aside, names: Sequence[str]) -> list[Run]:
    """The named runs in that order, or the latest one."""
    columns = [column.name for column in fields(Run) if column.name not in ("connection", "aside")]
    rows = connection.execute(f"select {', '.join(columns)} from ({_RUNS})").fetchall()
    stored = {row[0]: row for row in rows}
    if not stored:
        raise UserError("There is no run to report. Make one with `cohortcast simulate GEO`.")
    names = [match for name in names for match in _matching(name, stored)]
    require_runs(connection, names)
    chosen = dict.fromkeys(names or list(stored)[-1:])
    return [Run(connection, aside, *stored[name]) for name in chosen]


def _matching(name: str, stored: Collection[str]) -> list[str]:
    """A * stands for any text, unless a run has just this name."""
    if name in stored:
        return [name]
    pattern = re.compile(".*".join(map(re.escape, name.split("*"))))
    return sorted(filter(pattern.fullmatch, stored)) or [name]
