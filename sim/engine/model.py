"""Fitting a spec to an area's past."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.components.age_range import fit_all_ages
from cohortcast.sim.components.fertility import Fertility, fit_fertility
from cohortcast.sim.components.migration import Migration, fit_migration
from cohortcast.sim.components.mortality import Mortality
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.engine.aims import aimed
from cohortcast.sim.engine.given import Given
from cohortcast.sim.engine.joint import with_joint_drifts
from cohortcast.sim.engine.shocks import Shocks, fit_shocks
from cohortcast.sim.indices.base import Process, Residuals
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.sim.spec.idle import idle_keys
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import command, setting
from cohortcast.warehouse.wording import suggestion

if TYPE_CHECKING:
    from cohortcast.sim.economy.model import Economy


@dataclass(frozen=True)
class MortalityModel:
    """All that a block of death rates needs. It is plain data, and travels to workers."""

    spec: Spec
    geo: str
    jump_off: int
    mortality: Mortality
    economy: "Economy | None"
    processes: dict[str, Process]
    shocks: Shocks
    observed: Given = field(default_factory=Given)  # from the jump-off on

    @property
    def factors(self) -> list[Factors]:
        return [part.factors for part in self.mortality.parts()]


@dataclass(frozen=True, kw_only=True)
class Model(MortalityModel):
    """Likewise for a whole population."""

    start: Floats  # [age, sex]
    fertility: Fertility
    migration: Migration

    @property
    def factors(self) -> list[Factors]:
        parts = *super().factors, self.fertility.factors, self.migration.factors
        return [factors for factors in parts if factors is not None]


def fit_mortality_model(spec: Spec, past: Observations) -> MortalityModel:
    _check_area(spec, past)
    mortality = fit_all_ages(spec, past)
    economy, processes = _fit_indices(_of_mortality(mortality, past), spec, past)
    shocks = _fit_shocks(processes, economy, spec, past)
    processes = with_joint_drifts(processes, shocks, spec.shocks)
    return MortalityModel(spec, past.geo, past.jump_off, mortality, economy, processes, shocks)


def _check_area(spec: Spec, past: Observations) -> None:
    if spec.areas and past.geo not in spec.areas:
        raise UserError(
            f"This spec pins parameters of {' and '.join(spec.areas)}, which would mislead for "
            f"{past.geo}. Choose a model that is fitted to the data; see {command('models')}."
        )


def fit_model(spec: Spec, past: Observations) -> Model:
    _check_area(spec, past)
    population = past.read("population", window=Window(first_year=past.jump_off))
    start = Surface.from_frame(population, "persons").values[..., 0]
    mortality = fit_all_ages(spec, past)
    fertility = fit_fertility(spec.fertility, spec.sex_ratio, past)
    migration = fit_migration(spec.migration, past, start, spec.chance_below)
    indices = [
        *_of_mortality(mortality, past),
        *_with_specs(fertility.factors, spec.fertility, past),
        *_with_specs(migration.factors, spec.migration, past),
    ]
    if isinstance(fertility.share_of_boys, Index) and spec.sex_ratio.index:
        indices.append((fertility.share_of_boys, spec.sex_ratio.index))
    economy, processes = _fit_indices(indices, spec, past)
    for factors, own in (fertility.factors, spec.fertility), (migration.factors, spec.migration):
        if factors and own.aim:
            processes |= aimed(own.aim, factors, processes, past)
    shocks = _fit_shocks(processes, economy, spec, past)
    return Model(
        spec, past.geo, past.jump_off, mortality, economy,
        with_joint_drifts(processes, shocks, spec.shocks), shocks,
        start=start, fertility=fertility, migration=migration,
    )  # fmt: skip


def _of_mortality(mortality: Mortality, past: Observations) -> list[tuple[Index, IndexSpec]]:
    return [own for part in mortality.parts() for own in _with_specs(part.factors, part.spec, past)]


def _fit_indices(
    indices: list[tuple[Index, IndexSpec]], spec: Spec, past: Observations
) -> tuple["Economy | None", dict[str, Process]]:
    """The economy, if there is one, and the processes of its index and of these."""
    economy = None
    if spec.economy.enabled:
        from cohortcast.sim.economy.model import fit_economy  # imports SciPy

        economy = fit_economy(spec.economy, past, parameter_uncertainty=spec.parameter_uncertainty)
        indices.append((economy.productivity.common, spec.economy.productivity.index))
    _note_idle_keys(indices, spec, past)
    return economy, _fit_processes(indices, spec, past)


def _with_specs(
    factors: Factors | None, spec: ComponentSpec, past: Observations
) -> Iterator[tuple[Index, IndexSpec]]:
    if factors is None:
        return
    if spec.area not in (None, past.geo):
        past.note(factors.component, f"The rates are those of {spec.area}.")
    valid = []
    for index in factors.indices:
        valid += [index.name, index.name.partition("_")[0]]
        yield index, age_model_of(spec).index_spec(index.name)
    if unknown := sorted(spec.indices.keys() - valid):
        leading = ", ".join(index.name for index in factors.indices if index.leading)
        remedy = " ".join(
            setting(f"{factors.component}.indices.{name}", "unset") for name in unknown
        )
        raise UserError(
            f"The spec describes {factors.component}.indices.{unknown[0]}, but with these data and "
            f"this age model the indices are {leading}.{suggestion(unknown[0], valid)} Drop what "
            f"is inherited with {remedy}."
        )


def _note_idle_keys(indices: list[tuple[Index, IndexSpec]], spec: Spec, past: Observations) -> None:
    used: dict[str, list[IndexSpec]] = {}
    for index, own in indices:
        used.setdefault(index.component, []).append(own)
    for component, text in idle_keys(spec, used):
        past.note(component, text)


def _fit_processes(
    indices: list[tuple[Index, IndexSpec]], spec: Spec, past: Observations
) -> dict[str, Process]:
    drivers = {index.full_name: index for index, own in indices if not own.driver and index.leading}
    processes = {}
    for index, own in indices:
        if own.driver and own.driver not in drivers:
            raise UserError(
                f"{index.full_name} cannot be driven by {own.driver!r}. A driver is a leading "
                f"index without a driver of its own: {', '.join(drivers)}."
            )
        if own.parameter_uncertainty is None:
            own = own.model_copy(update={"parameter_uncertainty": spec.parameter_uncertainty})
        note = partial(past.note, index.component)
        process = fit_process(index, own, drivers.get(own.driver or ""), note)
        if process.last_year < past.jump_off - 1:
            note(
                f"The fit ends in {process.last_year}, so it is forecast across the gap to the "
                f"jump-off in {past.jump_off}."
            )
        processes[index.full_name] = process
    return processes


def _fit_shocks(
    processes: dict[str, Process], economy: "Economy | None", spec: Spec, past: Observations
) -> Shocks:
    residuals: dict[str, Residuals] = {
        # The innovations of an index that never moved are its pins' and rounding's, not data.
        name: process.innovations() if np.ptp(process.index.values) else {}
        for name, process in processes.items()
        if process.index.leading and process.spec.process != "constant"
    }
    financial: Floats = np.empty((0, 0))
    if economy is not None:
        residuals |= economy.residuals()
        financial = economy.term_correlation()
    return fit_shocks(residuals, financial, spec.shocks, partial(past.note, "shocks"))
