"""Choosing the observed migration that a model is fitted to."""

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.spec.components.migration import REFERENCE_POPULATION, MigrationSpec

FEWEST_RESIDUAL_YEARS = 7
STALE_AFTER_YEARS = 5  # registered flows give way to a residual that goes on for longer than this


def observed_flows(spec: MigrationSpec, past: Observations) -> Surface | None:
    """Net migrants, or immigrants and emigrants as groups of their own, by age reached."""
    frame = _choose(spec.area or past.geo, spec, past)
    if frame.is_empty():
        return None
    keys = ["year", "age", "sex", *["nationality"] * spec.by_nationality]
    frame = frame.with_columns(pl.col(pl.Float32).cast(pl.Float64))
    if spec.data == "gross" and _has_gross_flows(frame):
        frame = frame.unpivot(["immigrants", "emigrants"], index=keys, variable_name="flow")
        keys.append("flow")
    else:
        if spec.data == "gross":
            past.note("migration", "Without immigrants and emigrants, net migration is modelled.")
        frame = frame.rename({"net_migrants": "value"})
    surface = Surface.from_frame(frame.group_by(keys).agg(pl.col("value").sum()), "value")
    surface = surface.folded(0, spec.max_age)
    return surface.summed_over_sexes() if spec.unisex else surface


def populations(years: Ints, spec: MigrationSpec, past: Observations) -> Floats:
    """On 1 January of each year. The last stock stands for the years after it."""
    totals = past.read("total_population", spec.area or past.geo)
    if lacking := set(years[years < past.jump_off].tolist()) - set(totals["year"]):
        past.note("migration", f"The population is interpolated for {len(lacking)} years of flows.")
    persons: Floats = np.interp(years, totals["year"].to_numpy(), totals["persons"].to_numpy())
    return persons


def per_million(flows: Surface, spec: MigrationSpec, past: Observations) -> Surface:
    population = populations(flows.years, spec, past)
    return flows.with_values(flows.values * REFERENCE_POPULATION / population)


def _choose(area: str, spec: MigrationSpec, past: Observations) -> pl.DataFrame:
    def residual() -> pl.DataFrame:
        return past.read("residual_migration", area, spec)

    if spec.data == "residual" and _years(residual()) >= FEWEST_RESIDUAL_YEARS:
        return residual()
    registered = _comparable(past.read("registered_migration", area, spec), area, spec, past)
    if spec.data != "residual" and _years(registered) >= spec.fewest_registered_years:
        last = _last_year(registered)
        is_stale = last + STALE_AFTER_YEARS < past.jump_off - 1 and (
            _years(residual()) >= spec.fewest_registered_years
            and last + STALE_AFTER_YEARS < _last_year(residual())
        )
        if not is_stale:
            return registered
        past.note(
            "migration",
            f"Registered flows end in {last}, so the residual of the population accounts is used.",
        )
        return residual()
    if registered.is_empty() and residual().is_empty():
        return registered
    if _years(registered) > _years(residual()):
        if spec.data == "residual":
            past.note("migration", "The residual has too few years, so registered flows are used.")
        return registered
    if spec.data != "residual":
        past.note(
            "migration",
            f"Comparable registered flows cover {_years(registered)} years, so the residual of "
            "the population accounts is used.",
        )
    return residual()


def _comparable(
    frame: pl.DataFrame, area: str, spec: MigrationSpec, past: Observations
) -> pl.DataFrame:
    """The years that share the last one's source, definition and nationality groups."""
    if frame.is_empty():
        return frame
    groups = (
        pl.col("nationality").unique().sort().str.join(",") if spec.by_nationality else pl.lit("")
    )
    kinds = frame.group_by("year").agg(pl.col("source").min(), groups.alias("groups")).sort("year")
    last_year, source, last_groups = kinds.row(-1)
    breaks = past.read("migration_breaks", area).filter(
        pl.col("year") <= last_year, pl.col("affected_source").fill_null(source) == source
    )
    kept = kinds.filter(
        pl.col("source") == source,
        pl.col("groups") == last_groups,
        pl.col("year") >= (breaks["year"].max() or 0),
    )["year"]
    if len(kept) < len(kinds):
        past.note(
            "migration",
            f"{len(kinds) - len(kept)} years of registered flows are left out, as their source, "
            f"definition or nationality groups differ from those of {last_year}.",
        )
    return frame.filter(pl.col("year").is_in(kept.to_list()))


def _years(frame: pl.DataFrame) -> int:
    return frame["year"].n_unique()


def _last_year(frame: pl.DataFrame) -> int:
    return int(frame["year"].to_numpy().max())


def _has_gross_flows(frame: pl.DataFrame) -> bool:
    return (
        "emigrants" in frame.columns and not (frame["immigrants"] + frame["emigrants"]).has_nulls()
    )
