"""What a run says about its regions: what each had, and what was done to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import SEXES
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.regions.cells import AGE, SEX
from cohortcast.sim.regions.dynamics import Rates
from cohortcast.sim.regions.evidence import Rows
from cohortcast.sim.regions.history import Evidence
from cohortcast.sim.regions.model import RegionalModel
from cohortcast.sim.regions.tables import Table
from cohortcast.warehouse.wording import counted

MOST_NAMED, MOST_KINDS = 6, 3
LARGEST_ROUTINE_GAP = 0.02
MEASURES = ("stocks", "births", "deaths", "moves")


def describe(rows: Rows, evidence: Evidence, model: RegionalModel, rates: Rates) -> pl.DataFrame:
    """A row per region, as in the view `run_regions`."""
    persons = model.shares * evidence.country[-1]
    last = rows.totals.filter(pl.col("year") <= model.year).group_by("geo").last()
    levels = {
        name: (persons * factors) @ schedule / np.maximum(persons @ schedule, 1e-9)
        for name, factors, schedule in (
            ("fertility_factor", model.fertility, rates.fertility),
            ("mortality_factor", model.mortality, rates.risks),
        )
    }
    own = pl.DataFrame(
        {
            "geo": list(model.geos),
            **{name: _had(getattr(evidence, name), len(model.geos)) for name in MEASURES},
            "reconciled": persons.sum(axis=1, dtype=float),
            **levels,
        },
        schema_overrides=dict.fromkeys(MEASURES, pl.String),
    )
    published = last.select("geo", last_year="year", published="persons")
    return (
        own.join(published, "geo", maintain_order="left")
        .join(rows.regions.drop("is_replaced", "is_current"), "geo", maintain_order="left")
        .with_columns(reconciled=pl.when(pl.col("last_year") == model.year).then("reconciled"))
    )


def _had(tables: Sequence[Table], count: int) -> list[str | None]:
    years: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(count)]
    for table in tables:
        detail = _detail(table)
        for region in table.regions:
            years[region][detail].append(table.year)
    return [
        " and ".join(f"{detail} for {year_ranges(own)}" for detail, own in kinds.items()) or None
        for kinds in years
    ]


def _detail(table: Table) -> str:
    has_sexes = not (table.groups[:, SEX == 0].any(axis=1) & table.groups[:, SEX == 1].any(1)).any()
    groups = len(table.groups) // (len(SEXES) if has_sexes else 1)
    if groups == 1:
        return "by sex" if has_sexes else "as totals"
    is_single = (table.groups[:, AGE == 30].any(axis=1) != table.groups[:, AGE == 31].any(1)).any()
    ages = "single age" if is_single else f"{groups} age groups"
    return f"by sex and {ages}" if has_sexes else f"by {ages}"


def reconciliation(regions: pl.DataFrame, country: float, year: int) -> tuple[bool, str]:
    """Whether the published regions are close to the country, and the figures."""
    own = regions.drop_nulls("reconciled").with_columns(
        change=(pl.col("reconciled") / pl.col("published").clip(1) - 1)
    )
    published, reconciled = float(own["published"].sum()), float(own["reconciled"].sum())
    geo, change = own.sort(pl.col("change").abs(), "geo").select("geo", "change").row(-1)
    whose = "the country's own source" if len(own) == len(regions) else "their part of the country"
    whole = country if len(own) == len(regions) else reconciled
    return abs(whole / published - 1) <= LARGEST_ROUTINE_GAP, (
        f"On 1 January {year}, the published regions have {published:,.0f} people and {whose} "
        f"{whole:,.0f} ({whole / published - 1:+.2%}). The regions are scaled to the country by "
        f"age and sex, which changes {geo} most ({change:+.2%})."
    )


def notes(
    rows: Rows, evidence: Evidence, model: RegionalModel, regions: pl.DataFrame, jump_off: int
) -> Iterator[str]:
    yield from _what_they_had(regions)
    if model.year < jump_off:
        yield (
            f"The regions' last stock is of {model.year}. They are forecast from there to "
            f"{jump_off} within the country's observed population, so they start with an interval."
        )
    if late := regions.filter(pl.col("last_year") < model.year)["geo"].to_list():
        yield (
            f"No stock of {model.year} is loaded for {_some(late)}. Earlier ones are carried "
            "there, and the intervals do not show the error of that."
        )
    if unused := sorted(set(rows.totals.filter(pl.col("year") > model.year)["year"])):
        yield f"The stocks of {year_ranges(unused)} do not make up the country, and are not used."
    if absent := sorted(set(rows.regions.filter(~pl.col("is_replaced"))["geo"]) - {*model.geos}):
        yield (
            f"Left out, as they have no recent population or others seem to have replaced them: "
            f"{_some(absent)}. A table of predecessors carries a series across a reform."
        )
    used = rows.counts.filter(pl.col("geo").is_in(model.geos), pl.col("year") >= evidence.years[0])
    for (remark,), own in used.drop_nulls("remark").group_by("remark", maintain_order=True):
        when = year_ranges(sorted(set(own["year"])))
        yield f"{remark} This concerns {_some(sorted(set(own['geo'])))} in {when}."
    yield from _gaps(evidence)
    yield from _steps(evidence, model)


def _what_they_had(regions: pl.DataFrame) -> Iterator[str]:
    kinds = regions.group_by(MEASURES).agg("geo").sort(-pl.col("geo").list.len().cast(int), "geo")
    for *had, geos in kinds.head(MOST_KINDS).iter_rows():
        who = f"All {len(geos)} regions" if len(kinds) == 1 else _some(geos)
        parts = (
            f"{name} {own}" if own else f"no {name}"
            for name, own in zip(MEASURES, had, strict=True)
        )
        yield f"{who} had {'; '.join(parts)}."
    if len(kinds) > MOST_KINDS:
        yield "The view run_regions says what the other regions had."
    stand_ins = {
        "births": "their youngest children stand for births",
        "deaths": "they die at the country's rates, and any difference counts as migration",
    }
    for name, remedy in stand_ins.items():
        if regions[name].has_nulls():
            yield f"Where regions have no {name}, {remedy}."


def _gaps(evidence: Evidence) -> Iterator[str]:
    lacking = [table for table in evidence.stocks if table.uncovered[AGE < 90].any()]
    if lacking:
        geos = sorted({evidence.geos[at] for table in lacking for at in table.regions})
        years = year_ranges(sorted({table.year for table in lacking}))
        yield f"Ages that the stocks of {_some(geos)} lack in {years} are estimated."
    if not any(table.has_ages for table in evidence.stocks):
        yield "No stock has ages, so all regions start with the country's age structure."


def _steps(evidence: Evidence, model: RegionalModel) -> Iterator[str]:
    if years := sorted({year for year, _ in evidence.breaks if year in evidence.years[1:]}):
        yield (
            f"The change from the stock a year before to that of {year_ranges(years)} is not read "
            "as migration where a census or another known break lies between them."
        )
    steps = [
        f"{model.geos[region]} to {evidence.years[at + 1]}"
        for at, region in np.argwhere(model.is_step)[::-1]
    ]
    if steps:
        yield (
            f"{counted(len(steps), 'change')} within a year looked like a new boundary or count, "
            f"and did not count as migration: {_some(steps)}."
        )
    if blind := [
        geo for geo, own in zip(model.geos, model.is_read.T, strict=True) if not own.any()
    ]:
        yield (
            f"No two stocks show the migration of {_some(blind)}, so no net gain or loss is "
            "expected there. Load earlier stocks."
        )


def _some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + f" and {more} more" * (more > 0)
