"""Observed death rates, made ready for a log or logit link."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.core.arrays import OPEN_AGE, Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Surface, half_the_smallest, require_rows, year_ranges
from cohortcast.sim.spec.components.mortality import MortalitySpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option, setting

FIRST_REPAIRED_AGE = 90
LARGE_COUNTRY = 1e7  # people
MOST_YEARS_LOST = 1.0  # of life expectancy, to the half deaths in empty cells
MOST_EMPTY_CELLS = 0.05  # as a share, beyond which half deaths shape the fit


def common_years(areas: Sequence[str], spec: MortalitySpec, past: Observations) -> list[int]:
    """The years in which all of `areas`, the first being the forecast's own, have rates."""
    frames = {geo: past.read(_table(spec), geo, spec) for geo in areas}
    if missing := [geo for geo in areas[1:] if frames[geo].is_empty()]:
        raise UserError(
            f"The mortality pool lacks {', '.join(missing)}. Load deaths and exposures by age for "
            "each (HMD's Deaths_1x1 and Exposures_1x1), or name other areas with "
            f"{setting('mortality.pool', ['AUT', 'BEL'])}."
        )
    what = "death rates" if spec.rates == "period" else "deaths and population by age"
    require_rows(frames[areas[0]], what, areas[0], spec, past.jump_off)
    years = {geo: set(frame["year"].unique()) for geo, frame in frames.items()}
    own, common = years[areas[0]], set.intersection(*years.values())
    if not common:
        raise UserError("The areas of the mortality pool have no year in common. Load more years.")
    if lacking := [geo for geo in years if own - years[geo]]:
        past.note(
            "mortality",
            f"The rates of {year_ranges(sorted(own - common))} are left out, as the pool is not "
            f"whole then (see {', '.join(lacking)}).",
        )
    return sorted(common)


def death_rates(
    areas: Sequence[str], years: list[int], spec: MortalitySpec, past: Observations
) -> Surface:
    """The rates of `areas` taken together, by sex or for both, up to `spec.max_age`."""
    frames = [
        past.read(_table(spec), geo, spec).filter(pl.col("year").is_in(years)) for geo in areas
    ]
    surface = Surface.from_frame(frames[0], "rate")
    rates, exposures = (
        np.stack([Surface.from_frame(frame, column).values for frame in frames])
        for column in ("rate", "exposure")
    )
    if spec.repair == "linear":
        raw = np.stack([Surface.from_frame(frame, "deaths").values for frame in frames])
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = np.where(np.isnan(raw + exposures), rates, raw / exposures)
        rates = np.stack([_repaired_linearly(own, past) for own in rates])
    if np.isnan(exposures).any() and (spec.unisex or len(areas) > 1):
        past.note("mortality", "Rates that lack an exposure are averaged with equal weights.")
    # The tiny weight keeps a closed rate at an age that nobody has reached.
    unknown = np.isnan(exposures).any(axis=0)
    weights = np.where(unknown, 1.0, exposures) + 1e-9
    deaths, exposure = (
        _aggregated(surface.with_values(values.sum(axis=0)), spec)
        for values in (rates * weights, weights)
    )
    if age_model_of(spec).takes_zeros:
        return deaths.with_values(deaths.values / exposure.values)
    is_counted = _aggregated(surface.with_values(unknown.astype(float)), spec).values == 0
    return deaths.with_values(_inside_link(deaths.values, exposure.values, is_counted, spec, past))


def death_counts(
    area: str, years: list[int], spec: MortalitySpec, past: Observations
) -> tuple[Surface, Surface]:
    """The exposures and the deaths of `area`, in the cells of its `death_rates`."""
    frame = past.read(_table(spec), area, spec).filter(pl.col("year").is_in(years))
    rates, exposures = (Surface.from_frame(frame, name) for name in ("rate", "exposure"))
    is_unknown = np.isnan(exposures.values)
    known = np.where(is_unknown, _stand_in(exposures, rates, area, past), exposures.values)
    deaths = rates.values * known
    if spec.rates == "period" and spec.repair == "none":
        counted = Surface.from_frame(frame, "deaths").values
        deaths = np.where(is_unknown | np.isnan(counted), deaths, counted)
    return _aggregated(rates.with_values(known), spec), _aggregated(rates.with_values(deaths), spec)


def _stand_in(exposures: Surface, rates: Surface, area: str, past: Observations) -> Floats:
    """Exposures [age, sex, year] for rates that have none, so that their chance can be judged."""
    is_whole = ~np.isnan(exposures.values).any(axis=(0, 1))
    if is_whole.all():
        return exposures.values
    if is_whole.any():
        distances = np.abs(np.subtract.outer(exposures.years, exposures.years[is_whole]))
        people = exposures.values[..., is_whole][..., distances.argmin(axis=1)]
        source = "the nearest year that has them"
    elif not (latest := past.read("population", area, Window(window=1))).is_empty():
        people = Surface.from_frame(latest, "persons").values
        source = f"the population of {latest['year'][0]}"
    else:
        survivors = LifeTable.from_rates(rates.values[..., -1:]).survivors
        people, source = LARGE_COUNTRY * survivors / survivors.sum(), "a large country"
    past.note(
        "mortality",
        f"The death rates of {year_ranges(exposures.years[~is_whole].tolist())} lack exposures, "
        f"so they are weighed by those of {source}.",
    )
    return people


def _table(spec: MortalitySpec) -> str:
    return "mortality_rates" if spec.rates == "period" else "cohort_mortality_rates"


def _aggregated(counts: Surface, spec: MortalitySpec) -> Surface:
    if spec.unisex:
        counts = counts.summed_over_sexes()
    if spec.kannisto_ages is None:
        return counts.folded(0, spec.max_age)
    kept = slice(spec.max_age + 1)
    return replace(counts, ages=counts.ages[kept], values=counts.values[kept])


def _repaired_linearly(rates: Floats, past: Observations) -> Floats:
    """From the first unusable rate over 90, a straight line to a rate of 1 in the open age."""
    ages = np.arange(len(rates))[:, None, None]
    unusable = ~((rates > 0) & (rates <= 1)) & (ages > FIRST_REPAIRED_AGE) | (ages == ages[-1])
    anchor = unusable.argmax(axis=0) - 1
    start = np.take_along_axis(rates, anchor[None], axis=0)
    with np.errstate(invalid="ignore"):  # a village can have deaths at 90 and nobody of that age
        line = start + (1 - start) * (ages - anchor) / (ages[-1] - anchor)
    past.note(
        "mortality",
        f"Missing, zero or over-1 rates at the oldest ages (from {anchor.min() + 1} at the "
        f"lowest) are replaced by a straight line to 1 at age {OPEN_AGE}.",
    )
    return np.nan_to_num(np.where(ages > anchor, line, rates))


def _inside_link(
    deaths: Floats, exposure: Floats, is_counted: Floats, spec: MortalitySpec, past: Observations
) -> Floats:
    """Half a death where there was none, and under a logit half a survivor likewise."""
    rates = deaths / exposure
    half_a_person = 0.5 / (exposure + 1)
    if empty := int(np.sum(rates <= 0)):
        stand_in = np.where(is_counted, half_a_person, half_the_smallest(rates))
        _refuse_if_too_small(deaths, exposure, np.where(rates > 0, 0, stand_in), spec, past)
        rates = np.where(rates > 0, rates, stand_in)
        past.note(
            "mortality", f"{empty} of {rates.size} cells have no deaths and get half a death."
        )
    if empty > MOST_EMPTY_CELLS * rates.size and not spec.pool:
        past.note(
            "mortality",
            "The population is too small for this age model: empty cells hide the decline of "
            "mortality, so life expectancy is likely to rise too slowly. The default model copes.",
        )
    if spec.link == "logit" and spec.bounds[1] == 1 and (full := int(np.sum(rates >= 1))):
        rates = np.where(rates < 1, rates, 1 - half_a_person)
        past.note("mortality", f"{full} cells have no survivors and get half a survivor.")
    return rates


def _refuse_if_too_small(
    deaths: Floats, exposure: Floats, added: Floats, spec: MortalitySpec, past: Observations
) -> None:
    """`added` are the rates that stand in for those of zero."""
    mean = deaths.sum(axis=-1) / exposure.sum(axis=-1)
    padded = mean + added.mean(axis=-1)
    mean[-1] = padded[-1]  # a table needs deaths in its open age
    true, biased = (LifeTable.from_rates(rates).expectancy[0] for rates in (mean, padded))
    if (lost := (true - biased).max()) > MOST_YEARS_LOST:
        past.refuse(
            "mortality",
            f"{spec.area or past.geo} is too small for the age model {spec.age_model}, which needs "
            f"deaths at every age in every year. {np.mean(added > 0):.0%} of its cells have none, "
            f"and half a death in each would take {lost:.1f} years off its life expectancy. Use "
            f"{option('model', 'default')}, which is made for small areas too, or take a larger "
            f"area's rates with {setting('mortality.area', 'AREA')}.",
        )
