"""Starting from all that is known: years after the jump-off, and years known only as totals.

Such a year gets the age pattern of the years before it, scaled to its total. The model is fitted
to the series so lengthened, and a run follows what was observed before it starts to forecast.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import AGES, FEMALE, SEXES, Floats
from cohortcast.sim.core.grid import grid
from cohortcast.sim.core.indicators import YEARLY_TOTALS
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Surface, year_ranges
from cohortcast.sim.engine.given import Given
from cohortcast.sim.engine.model import Model, fit_model
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.wording import OBSERVED

PATTERN_YEARS = Window(window=5)
CALM_YEARS = 3

Totals = Mapping[str, Mapping[int, float]]  # by indicator and calendar year


def fit_to_all_known(spec: Spec, past: Observations) -> Model:
    if not spec.later_observations:
        return fit_model(spec, past)
    past.reads_later = past.may_read_later
    totals = yearly_totals(past)
    _add_years_of_totals(spec, past, totals)
    model = replace(fit_model(spec, past), observed=_observed(spec, past, totals))
    _note_observed_years(model, past)
    return model


def yearly_totals(past: Observations) -> Totals:
    totals: dict[str, dict[int, float]] = {name: {} for name in YEARLY_TOTALS}
    rows = past.read("yearly_totals").select("indicator", "year", "value").rows()
    for indicator, year, value in rows:
        totals[indicator][year] = value
    return totals


def _add_years_of_totals(spec: Spec, past: Observations, totals: Totals) -> None:
    def after(table: str, *indicators: str) -> list[int]:
        years = {year for name in indicators for year in totals[name]}
        if not years or (known := past.read(table, window=PATTERN_YEARS)).is_empty():
            return []
        return sorted(year for year in years if year > known["year"].to_numpy().max())

    # Every year with death rates has a life expectancy, which spares most runs reading them here.
    is_lacking = max(totals["deaths"], default=0) > max(totals["e0_female"], default=0)
    deaths = after("mortality_rates", "deaths") if is_lacking else []
    births = after("fertility_rates", "births", "tfr")
    if not deaths + births:
        return
    exposures = _exposures(spec, past, totals, sorted({*deaths, *births}))
    if deaths:
        past.append("mortality_rates", _scaled_death_rates(past, totals, deaths, exposures))
    if births:
        past.append("fertility_rates", _scaled_birth_rates(past, totals, births, exposures))
    for component, years in {"mortality": deaths, "fertility": births}.items():
        if years:
            past.note(
                component,
                f"Only totals are loaded for {year_ranges(years)}. The rates by age are those of "
                "the years before, scaled to these totals.",
            )


def _exposures(
    spec: Spec, past: Observations, totals: Totals, years: list[int]
) -> dict[int, Floats]:
    """Person-years [age, sex]. After the jump-off, they are those of a first, central forecast."""
    first = min(years[0], past.jump_off)
    stocks = Surface.from_frame(past.read("population", window=Window(first_year=first)), "persons")
    dates, persons = stocks.years, stocks.values
    if (horizon := years[-1] + 1 - past.jump_off) > 0:
        quiet = replace(past, notes=[])
        model = replace(fit_model(spec, quiet), observed=_observed(spec, quiet, totals))
        path = Simulation(model, horizon, 0, is_central=True).block(0).projection.population
        dates = np.append(dates, past.jump_off + 1 + np.arange(horizon))
        persons = np.concatenate([persons, path[:, :, 1:, 0]], axis=-1)
    at_date = np.eye(len(dates))
    return {
        year: persons @ np.array([np.interp(year + 0.5, dates, one) for one in at_date])
        for year in years
    }


def _scaled_death_rates(
    past: Observations, totals: Totals, years: list[int], exposures: Mapping[int, Floats]
) -> pl.DataFrame:
    recent = Surface.from_frame(past.read("mortality_rates", window=PATTERN_YEARS), "rate")
    # The years with the lowest life expectancy are left out, as they may be those of a war.
    by_expectancy = LifeTable.from_rates(recent.values).expectancy[0].sum(axis=0).argsort()
    pattern = recent.values[..., by_expectancy[-CALM_YEARS:]].mean(axis=-1, keepdims=True)
    exposure = np.stack([exposures[year] for year in years], axis=-1)
    wanted = np.array([totals["deaths"][year] for year in years])
    rates = pattern * wanted / (pattern * exposure).sum(axis=(0, 1))
    return grid(
        {"age": AGES, "sex": SEXES, "year": np.array(years)},
        {"rate": rates, "deaths": rates * exposure, "exposure": exposure},
    )


def _scaled_birth_rates(
    past: Observations, totals: Totals, years: list[int], exposures: Mapping[int, Floats]
) -> pl.DataFrame:
    recent = Surface.from_frame(past.read("fertility_rates", window=PATTERN_YEARS), "asfr")
    pattern = recent.values.sum(axis=(1, 2)) + 1e-12
    pattern /= pattern.sum()
    tfr = [
        totals["tfr"].get(year)
        or totals["births"].get(year, 0) / (pattern @ exposures[year][recent.ages, FEMALE])
        for year in years
    ]
    return grid({"age": recent.ages, "year": np.array(years)}, {"asfr": np.outer(pattern, tfr)})


def _observed(spec: Spec, past: Observations, totals: Totals) -> Given:
    if not past.reads_later or max(max(own, default=0) for own in totals.values()) < past.jump_off:
        return Given()
    later = Window(first_year=past.jump_off)

    def by_year(table: str, column: str) -> dict[int, Floats]:
        if (frame := past.read(table, window=later)).is_empty():
            return {}
        surface = Surface.from_frame(frame.group_by(_cell(frame)).agg(pl.sum(column)), column)
        values = np.zeros((len(AGES), *surface.values.shape[1:]))
        values[surface.ages] = np.nan_to_num(surface.values)
        return {int(year) - past.jump_off: values[..., at] for at, year in enumerate(surface.years)}

    def counts(name: str) -> dict[int, float]:
        own = totals[name].items()
        return {year - past.jump_off: value for year, value in own if year >= past.jump_off}

    asmr = by_year("mortality_rates", "rate")
    if spec.mortality.unisex:
        weights = by_year("mortality_rates", "exposure")
        asmr = {
            year: np.average(rates, axis=1, weights=weights[year] + 1e-9, keepdims=True)
            for year, rates in asmr.items()
        }
    asfr = {year: rates[:, 0] for year, rates in by_year("fertility_rates", "asfr").items()}
    given = Given(asmr, asfr, births=counts("births"), deaths=counts("deaths"))
    if spec.migration.data == "none" or not counts("net_migrants"):
        return given
    migrants = by_year("registered_migration", "net_migrants")
    return replace(given, migrants=migrants, net_migrants=counts("net_migrants"))


def _cell(frame: pl.DataFrame) -> list[str]:
    return [name for name in ("year", "sex", "age") if name in frame.columns]


def _note_observed_years(model: Model, past: Observations) -> None:
    indicators = {"fertility": "births", "mortality": "deaths", "migration": "net_migrants"}
    observed = {
        component: sorted(model.jump_off + year for year in years)
        for component, indicator in indicators.items()
        if (years := model.observed.years(indicator))
    }
    if not observed:
        return
    parts = ", ".join(f"{name} in {year_ranges(years)}" for name, years in observed.items())
    past.note(
        OBSERVED,
        f"These years are observed and not forecast, so all trajectories share them: {parts}.",
    )
    for component, known in observed.items():
        if gaps := sorted(set(range(model.jump_off, known[-1])) - set(known)):
            past.note(
                component,
                f"Nothing is observed for {year_ranges(gaps)}, though later years are. The rates "
                "there are interpolated, and their intervals do not show how uncertain they are.",
            )
    for factors in model.factors:
        fitted = max(model.processes[index.full_name].last_year for index in factors.indices)
        if fitted < max(observed.get(factors.component, [0])):
            past.note(
                factors.component,
                f"This model is fitted only up to {fitted}, so the observed years after that do "
                "not move its forecast of the years that follow them.",
            )
