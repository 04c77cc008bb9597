"""What a user assumes, and how that changes simulated rates without touching their draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.components.fertility import FertilityPaths
from cohortcast.sim.components.migration import MigrationPaths
from cohortcast.sim.components.mortality import RETIREE_AGE, MortalityPaths
from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.engine.given import Given
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import Assumed, option
from cohortcast.warehouse.wording import suggestion

RANGES = {
    "net_migrants": (-1e8, 1e8),
    "tfr": (0.0, 10.0),
    **{f"e0_{sex}": (30.0, 110.0) for sex in SEXES},
    **{f"e65_{sex}": (5.0, 45.0) for sex in SEXES},
}
RECENT_YEARS = 10


class Assumption(NamedTuple):
    indicator: str
    value: float
    year: int | None  # None fixes the indicator in every year and trajectory


def check_assumptions(assumed: Assumed, jump_off: int, horizon: int) -> list[Assumption]:
    for sex in SEXES:
        if {f"e0_{sex}", f"e65_{sex}"} <= assumed.keys():
            raise UserError(f"Assume e0_{sex} or e65_{sex}, not both.")
    assumptions = [
        Assumption(indicator, value, year)
        for indicator, given in assumed.items()
        for year, value in (given.items() if isinstance(given, Mapping) else [(None, given)])
    ]
    for assumption in assumptions:
        _check(*assumption, range(jump_off, jump_off + horizon))
    return assumptions


def _check(indicator: str, value: object, year: int | None, years: range) -> None:
    if indicator not in RANGES:
        raise UserError(
            f"{indicator!r} cannot be assumed.{suggestion(indicator, list(RANGES))} "
            f"These can: {', '.join(RANGES)}."
        )
    check_value(indicator, value)
    if year is not None and year not in years:
        raise UserError(
            f"{indicator} is assumed for {year!r}, but the run's flows and rates cover "
            f"{years[0]}-{years[-1]}. Name one of those years, or change {option('horizon')}."
        )


def check_value(indicator: str, value: object) -> None:
    low, high = RANGES[indicator]
    if not (isinstance(value, Real) and low <= float(value) <= high):
        hint = ""
        if indicator == "tfr" and isinstance(value, Real) and 500 <= float(value) <= 1000 * high:
            hint = f" It is per woman, not per 1,000: did you mean {float(value) / 1000:g}?"
        elif indicator.startswith("e65") and isinstance(value, Real) and 70 <= float(value) <= 110:
            hint = f" It counts the years after 65: did you mean {float(value) - 65:g}?"
        raise UserError(
            f"An assumed {indicator} must be from {low:g} to {high:g}, not {value!r}.{hint}"
        )


def thousands_slip(assumed: Sequence[float], observed: Mapping[int, float]) -> str | None:
    """Offices print net migrants in thousands, and in Python 200.000 is 200."""
    largest = max(assumed, key=abs, default=0)
    recent = [abs(observed[year]) for year in sorted(observed)[-RECENT_YEARS:]]
    usual = float(np.mean(recent or [0]))
    if not usual / 20_000 < abs(largest) < usual / 100:
        return None
    return (
        f"The assumed net migration of {largest:,g} counts persons, and recent years had about "
        f"{usual:,.0f}. If you mean thousands, write {1000 * largest:.0f}."
    )


class Handover(NamedTuple):
    """Where an assumed path ends, and the model takes over from it."""

    year: int
    lasting: Floats  # [year]: the share of the departure from the model that is left; 0 up to then


@dataclass(frozen=True)
class Adjustments:
    fixed: Mapping[str, float] = field(default_factory=dict)
    shifts: Mapping[str, Floats] = field(default_factory=dict)  # [year], added to each trajectory
    paths: Mapping[str, Floats] = field(default_factory=dict)  # [year]; NaN leaves the model's
    by_age: Given = field(default_factory=Given)
    handovers: Mapping[str, Handover] = field(default_factory=dict)

    def fertility(self, paths: FertilityPaths) -> FertilityPaths:
        drawn = paths.tfr if "tfr" in self else None
        paths = self.by_age.fertility(paths)
        if drawn is None:
            return paths
        wanted = self._wanted("tfr", drawn, paths.tfr)
        scale = np.maximum(wanted, 0) / np.maximum(paths.tfr, 1e-30)
        raised = paths.negative_rates + len(paths.rates) * np.sum(wanted < 0, axis=0)
        return replace(paths, rates=paths.rates * scale.astype(np.float32), negative_rates=raised)

    def migration(self, paths: MigrationPaths) -> MigrationPaths:
        if "net_migrants" in self.fixed:
            return paths.fixed_at(np.full(paths.horizon, self.fixed["net_migrants"]))
        paths = paths.shifted(self.shifts.get("net_migrants"))
        if "net_migrants" in self.paths:
            paths = paths.with_totals(self.paths["net_migrants"])
        return self.by_age.migration(paths)

    def mortality(self, paths: MortalityPaths) -> MortalityPaths:
        """Scale each trajectory's rates, at all ages alike, to the life expectancy wanted."""
        targets = [
            (at, age, f"e{age}_{sex}")
            for at, sex in enumerate(SEXES)
            for age in (0, RETIREE_AGE)
            if f"e{age}_{sex}" in self
        ]
        drawn = {
            name: paths.expectancy[age][sex % paths.rates.shape[1]].copy()
            for sex, age, name in targets
        }
        paths = self.by_age.mortality(paths)
        if not targets:
            return paths
        rates, later, survival = (
            np.repeat(values, len(SEXES) // values.shape[1], axis=1)
            for values in (paths.rates, paths.later_rates, paths.survival)
        )
        for sex, age, name in targets:
            given = MortalityPaths.from_rates(rates, later).expectancy[age][sex]
            wanted = self._wanted(name, drawn[name], given)
            scale = _scale_to_expectancy(rates[:, sex : sex + 1], age, wanted, name)
            rates[:, sex] *= scale
            later[:, sex] *= scale[-1]
            if name in self.fixed:  # no gains beyond the horizon either
                later[:, sex] = rates[RETIREE_AGE:, sex, -1:]
            survival[:, sex] = MortalityPaths.from_rates(rates, later).survival[:, sex]
        return MortalityPaths.from_rates(rates, later, survival)

    def exact_years(self, indicator: str, horizon: int) -> NDArray[np.bool_]:
        """[year]: whether every trajectory must have the very value that is assumed."""
        if indicator in self.paths:
            return ~np.isnan(self.paths[indicator])
        return np.full(horizon, indicator in self.fixed)

    def __contains__(self, indicator: str) -> bool:
        return any(
            indicator in own for own in (self.fixed, self.shifts, self.paths, self.handovers)
        )

    def _wanted(self, indicator: str, drawn: Floats, given: Floats) -> Floats:
        """`given` is `drawn`, but for the years whose rates by age are assumed."""
        if indicator in self.fixed:
            return np.full_like(drawn, self.fixed[indicator])
        if indicator in self.shifts:
            return drawn + self.shifts[indicator][:, None].astype(np.float32)
        wanted = given
        if (path := self.paths.get(indicator)) is not None:
            wanted = np.where(np.isnan(path[:, None]), given, path[:, None])
        if handover := self.handovers.get(indicator):
            wanted = wanted + handover.lasting[:, None] * (wanted - drawn)[handover.year]
        return wanted.astype(np.float32)


def _scale_to_expectancy(rates: Floats, age: int, wanted: Floats, name: str) -> Floats:
    """The secant method on the log of the scale, in which life expectancy is nearly linear."""

    def miss(log_scale: Floats) -> Floats:
        table = LifeTable.from_rates(rates[age:] * np.exp(log_scale), from_birth=age == 0)
        return np.asarray(table.expectancy[0, 0] - wanted)

    log_scale, slope = np.zeros_like(wanted), np.full_like(wanted, -9)
    error = miss(log_scale)
    for _ in range(40):
        pending = np.abs(error) > 5e-4
        if not pending.any():
            return np.exp(log_scale)
        step = np.where(pending, np.clip(-error / slope, -1, 1), 0)
        log_scale += step
        previous, error = error, miss(log_scale)
        slope = np.minimum((error - previous) / np.where(pending, step, 1), -1)
    raise UserError(f"The model's death rates cannot be scaled to the assumed {name}.")
