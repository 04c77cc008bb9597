"""Assumptions as offices state them: a table of future years, by indicator or by age and sex."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeVar

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, OPEN_AGE, SEXES, Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.engine.assumptions import RANGES, check_value
from cohortcast.sim.engine.given import Given
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.wording import counted, suggestion

Value = TypeVar("Value", float, Floats)

TOPIC = "assumptions"
FLOWS = ("net_migrants", "immigrants", "emigrants")
BY_AGE = ("asfr", "asmr", "qx", *FLOWS)
# Migrants in an open age group thin out by this factor with each year of age.
OPEN_GROUP_DECLINE = 0.9
AGREEMENT = 0.01  # between migrants by age and their total, as a share of the larger


@dataclass(frozen=True)
class AssumedTable:
    """Years count from the jump-off."""

    indicators: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    by_age: Given = field(default_factory=Given)

    def last_year(self, indicator: str) -> int | None:
        return max(self.years(indicator), default=None)

    def years(self, indicator: str) -> set[int]:
        years = {*self.indicators.get(indicator, ())}
        sex = indicator.rpartition("_")[2]
        if sex not in SEXES:
            years |= self.by_age.years(indicator)
        elif indicator.startswith("e0") and f"e65_{sex}" not in self.indicators:
            own = self.by_age.asmr.items()
            years |= {year for year, rates in own if np.isfinite(rates[:, SEXES.index(sex)]).any()}
        return years

    @property
    def names(self) -> list[str]:
        """The indicators that it sets, directly or through rates."""
        return [name for name in RANGES if self.last_year(name) is not None]


def interpret(rows: pl.DataFrame, past: Observations, observed: Given) -> AssumedTable:
    """`rows` have year, measure, sex, age_from, age_to and value, all for the run's area."""
    rows = _net_flows(_future(rows, past))
    is_by_age = pl.col("age_from").is_not_null()
    for measure in rows.filter(~is_by_age)["measure"].unique().sort():
        if measure not in RANGES:
            raise _not_assumable(measure, "without ages")
    for measure in rows.filter(is_by_age)["measure"].unique().sort():
        if measure not in BY_AGE:
            raise _not_assumable(measure, "by age")

    def path(name: str, indicator: str, values: Mapping[int, Value]) -> dict[int, Value]:
        return _path(name, values, observed.years(indicator), past)

    by_age, totals = rows.filter(is_by_age), rows.filter(~is_by_age)
    indicators = {
        name: path(name, name, _totals(name, own))
        for (name,), own in sorted(totals.partition_by("measure", as_dict=True).items())
    }
    given = Given(
        path("death rates", "e0", _death_rates(by_age)),
        path("fertility rates", "tfr", _birth_rates(by_age)),
        path("migrants by age", "net_migrants", _migrants(by_age, past)),
    )
    _check_totals(indicators.get("net_migrants", {}), given, past.jump_off)
    return AssumedTable({name: own for name, own in indicators.items() if own}, given)


def _future(rows: pl.DataFrame, past: Observations) -> pl.DataFrame:
    """With life expectancies named by sex, as the indicators are."""
    measure, is_flow = pl.col("measure"), pl.col("measure") != "population"
    future = rows.filter(pl.col("year") >= past.jump_off + (~is_flow).cast(pl.Int32))
    if future.is_empty():
        raise UserError(f"The table of assumptions has no value for {past.jump_off} or later.")
    if left := len(rows) - len(future):
        past.note(
            TOPIC, f"The table has {counted(left, 'value')} from before the jump-off, left unused."
        )
    by_sex = measure.is_in(["e0", "e65"]) & (pl.col("sex") != "all")
    # Beside each sex's life expectancy, that of both says nothing more.
    is_summary = (
        measure.is_in(["e0", "e65"])
        & ~by_sex
        & (by_sex.sum().over("measure", "year") == len(SEXES))
    )
    return future.filter(~is_summary).with_columns(
        measure=pl.when(by_sex).then(measure + "_" + pl.col("sex")).otherwise(measure)
    )


def _net_flows(rows: pl.DataFrame) -> pl.DataFrame:
    """Emigrants become negative net migrants, so that a cell is the sum of its rows."""
    measure = pl.col("measure")
    kinds = rows.filter(measure.is_in(FLOWS)).group_by("year", pl.col("age_from").is_null())
    for year, _, names in kinds.agg(measure.unique()).sort("year").rows():
        if set(names) not in ({"net_migrants"}, {"immigrants", "emigrants"}):
            raise UserError(
                f"The table of assumptions has {' and '.join(sorted(names))} for {year}. Give "
                "either net_migrants, or both immigrants and emigrants."
            )
    return rows.with_columns(
        value=pl.col("value") * pl.when(measure == "emigrants").then(-1).otherwise(1),
        flow=measure,
        measure=pl.when(measure.is_in(FLOWS)).then(pl.lit(FLOWS[0])).otherwise(measure),
    )


def _not_assumable(measure: str, kind: str) -> UserError:
    return UserError(
        f"{measure!r} {kind} cannot be assumed.{suggestion(measure, [*RANGES, *BY_AGE])} The table "
        f"may have {', '.join(RANGES)}, and by age {', '.join(BY_AGE)}."
    )


def _totals(name: str, rows: pl.DataFrame) -> dict[int, float]:
    totals: dict[int, float] = {}
    for (year, _), own in rows.partition_by("year", "flow", as_dict=True).items():
        if name == "net_migrants":
            own = _whole_by_sex(own, year)
        elif len(own) > 1:
            raise UserError(f"The table of assumptions has several values of {name} for {year}.")
        totals[year] = totals.get(year, 0) + float(own["value"].sum())
    for value in totals.values():
        check_value(name, value)
    return totals


def _whole_by_sex(rows: pl.DataFrame, year: int) -> pl.DataFrame:
    """For each age group, the rows of both sexes if there are such, else that of their sum."""
    kept = []
    for own in rows.partition_by("age_from", "age_to"):
        parts, whole = own.filter(pl.col("sex") != "all"), own.filter(sex="all")
        if len(parts) < len(SEXES) and whole.is_empty():
            raise UserError(
                f"Some assumed migrants of {year} are {parts['sex'][0]} only. Give both sexes."
            )
        if len(parts) == len(SEXES) and len(whole):
            total, summed = float(whole["value"].sum()), float(parts["value"].sum())
            _require_agreement(total, summed, f"{year} sum to {summed:,.0f} by sex")
        kept.append(parts if len(parts) == len(SEXES) else whole)
    return pl.concat(kept)


def _require_agreement(total: float, summed: float, said: str) -> None:
    if abs(total - summed) > 1 + AGREEMENT * max(abs(total), abs(summed)):
        raise UserError(
            f"The assumed migrants of {said}, but their total is {total:,.0f}. Give only one."
        )


def _cells(rows: pl.DataFrame, what: str) -> list[tuple[slice, slice, float]]:
    """Each row's ages, sexes and value. No two rows may share a cell."""
    cells, taken = [], np.zeros((len(AGES), len(SEXES)), int)
    for sex, first, last, value in rows.select("sex", "age_from", "age_to", "value").rows():
        at = slice(None) if sex == "all" else slice(SEXES.index(sex), SEXES.index(sex) + 1)
        ages = slice(min(first, OPEN_AGE), None if last is None else last + 1)
        taken[ages, at] += 1
        cells.append((ages, at, value))
    if taken.max() > 1:
        raise UserError(
            f"The assumed {what} of {rows['year'][0]} overlap at age {taken.max(axis=1).argmax()}. "
            "Give each age and sex once."
        )
    return cells


def _years(rows: pl.DataFrame, *measures: str) -> dict[int, pl.DataFrame]:
    own = rows.filter(pl.col("measure").is_in(measures)).partition_by("year", as_dict=True)
    return {year: frame for (year,), frame in own.items()}


def _death_rates(rows: pl.DataFrame) -> dict[int, Floats]:
    rates = {}
    for year, own in _years(rows, "asmr", "qx").items():
        value, width = pl.col("value"), pl.col("age_to") + 1 - pl.col("age_from")
        is_qx = pl.col("measure") == "qx"
        if not own.select(((value >= 0) & (value <= 2 - is_qx.cast(pl.Int32))).all()).item():
            raise UserError(
                f"The assumed death rates of {year} must be fractions, such as 0.012, and not "
                "per 1,000."
            )
        # An open group's qx is 1 by definition, and says nothing.
        own = own.filter(~is_qx | width.is_not_null())
        yearly = 1 - (1 - value) ** (1 / width)
        own = own.with_columns(
            value=pl.when(is_qx).then(yearly / (1 - yearly / 2)).otherwise(value)
        )
        rates[year] = np.full((len(AGES), len(SEXES)), np.nan)
        for ages, sexes, rate in _cells(own, "death rates"):
            rates[year][ages, sexes] = rate
    for start, end in pairwise(sorted(rates)):
        if end > start + 1 and (np.isnan(rates[start]) != np.isnan(rates[end])).any():
            raise UserError(
                f"The assumed death rates of {start} and {end} are for different ages or sexes, so "
                "no line leads from one to the other. Give both years for the same ones."
            )
    return rates


def _birth_rates(rows: pl.DataFrame) -> dict[int, Floats]:
    rates: dict[int, Floats] = {}
    for year, own in _years(rows, "asfr").items():
        if "male" in own["sex"] or not own["value"].is_between(0, 1).all():
            raise UserError(
                f"The assumed asfr of {year} must be births per woman, such as 0.09, and not per "
                "1,000 or by the child's sex."
            )
        # An open group, such as 45+ or under 20, is as wide as the others.
        first, last = pl.col("age_from"), pl.col("age_to")
        span = (last - first).filter(first > 0).min().fill_null(0)
        own = own.with_columns(
            age_from=pl.when(first == 0).then(last - span).otherwise(first),
            age_to=last.fill_null(first + span),
        )
        rates[year] = np.zeros(len(AGES))
        for ages, _, rate in _cells(own, "fertility rates"):
            rates[year][ages] = rate
        check_value("tfr", float(rates[year].sum()))
    return rates


def _migrants(rows: pl.DataFrame, past: Observations) -> dict[int, Floats]:
    migrants: dict[int, Floats] = {}
    for year, own in _years(rows, "net_migrants").items():
        migrants[year] = np.zeros((len(AGES), len(SEXES)))
        for flow in own.partition_by("flow"):
            for ages, sexes, persons in _cells(_whole_by_sex(flow, year), "migrants"):
                cells = migrants[year][ages, sexes]
                decline = OPEN_GROUP_DECLINE if ages.stop is None else 1.0
                weights = np.outer(decline ** np.arange(len(cells)), np.ones(cells.shape[1]))
                cells += persons * weights / weights.sum()
                if cells.size > 1:
                    past.note(
                        TOPIC, "Migrants given in groups are spread over their ages and sexes."
                    )
    return migrants


def _path(
    name: str, values: Mapping[int, Value], observed: set[int], past: Observations
) -> dict[int, Value]:
    """From the first given year to the last, on a straight line across gaps."""
    if not (years := sorted(values)):
        return {}
    path = {years[0]: values[years[0]]}
    for start, end in pairwise(years):
        for year in range(start + 1, end + 1):
            share = (year - start) / (end - start)
            step = values[start] + share * (values[end] - values[start])
            path[year] = values[end] if year == end else step
    kept = {year: value for year, value in path.items() if year - past.jump_off not in observed}
    said = [f"The table sets {name} in {year_ranges(list(kept))}"] if kept else []
    if gaps := [year for year in kept if year not in values]:
        said.append(f"on a straight line in {year_ranges(gaps)}")
    if said:
        past.note(TOPIC, f"{', '.join(said)}. Other years are the model's.")
    if unused := [year for year in years if year not in kept]:
        past.note(TOPIC, f"The assumed {name} of {year_ranges(unused)} gives way to the observed.")
    return {year - past.jump_off: value for year, value in kept.items()}


def _check_totals(totals: Mapping[int, float], given: Given, jump_off: int) -> None:
    for year in sorted(totals.keys() & given.migrants.keys()):
        summed = float(given.migrants[year].sum())
        _require_agreement(totals[year], summed, f"{jump_off + year} sum to {summed:,.0f} by age")
