"""Checking a forecast before it is shown. docs/reference/run-checks.md has the limits."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import SEXES, Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.engine.latest import PATTERN_YEARS, yearly_totals
from cohortcast.sim.engine.model import Model
from cohortcast.warehouse.notation import option

RECENT_YEARS = 3  # the first forecast year may follow on from any of them, as one may be a shock
STANDARD_ERRORS = 3
PART_YEAR = 0.85  # of the lowest count of the five years before
ABSURD = 6  # times the tolerance
# Paths are implausible if this share of them leave the bounds, as it then shows in the intervals.
VISIBLE_SHARE = 0.025
FASTEST_DECLINE, FASTEST_GROWTH = -0.04, 0.05  # a year, kept up since the jump-off
LEEWAY = 0.5  # in the log of the population, for a crisis on top of that
PLAUSIBLE = {"tfr": (0.2, 10.0), "e0_female": (15.0, 115.0), "e0_male": (15.0, 115.0)}

Series = Mapping[int, float]  # by calendar year
Trait = tuple[str, str, float, tuple[float, float]]  # its name, format, value and tested range
Assumed = Mapping[str, Container[int]]  # by indicator, the years from the jump-off that are set


class Check(NamedTuple):
    check: str
    passed: bool | None  # None if the data do not allow it
    detail: str
    is_absurd: bool = False


class Step(NamedTuple):
    """How far an indicator may move in its first forecast year."""

    words: str
    form: str
    events: str  # the count whose chance blurs it
    tolerance: float
    per_year: float  # more, for each year between the last observed and the first forecast
    per_event: float  # the standard error with a single event
    is_relative: bool = False


STEPS = {
    "deaths": Step("The number of deaths", ",.0f", "deaths", 0.08, 0.03, 1, is_relative=True),
    "births": Step("The number of births", ",.0f", "births", 0.10, 0.04, 1, is_relative=True),
    "e0_female": Step("Women's life expectancy", ".1f", "deaths", 1.2, 0.4, 22),
    "e0_male": Step("Men's life expectancy", ".1f", "deaths", 1.2, 0.4, 22),
    "mothers_mean_age": Step("Mothers' mean age", ".1f", "births", 0.5, 0.15, 6),
}
# The assumptions that set each of them.
SET_BY = {
    "deaths": [f"e{age}_{sex}" for age in (0, 65) for sex in SEXES],
    "births": ["tfr"],
    **{f"e0_{sex}": [f"e0_{sex}", f"e65_{sex}"] for sex in SEXES},
    "mothers_mean_age": ["tfr"],
}


@dataclass(frozen=True)
class Checker:
    model: Model
    observed: Mapping[str, Series]
    assumed: Assumed

    @classmethod
    def of(cls, model: Model, past: Observations, assumed: Assumed) -> "Checker":
        asfr = pl.col("asfr")
        ages = (
            past.read("fertility_rates", window=PATTERN_YEARS)
            .filter(asfr > 0)
            .group_by("year")
            .agg(((pl.col("age") + 0.5) * asfr).sum() / asfr.sum())
        )
        return cls(model, {**yearly_totals(past), "mothers_mean_age": dict(ages.rows())}, assumed)

    def checks(self, paths: Mapping[str, Floats]) -> list[Check]:
        """`paths` are indicators [year, trajectory]."""
        return [
            *(self._first_year(name, paths[name]) for name in STEPS),
            self._whole_years(),
            self._population(paths["population"]),
            self._rates(paths),
            tested_range(self._traits()),
        ]

    def _first_year(self, name: str, paths: Floats) -> Check:
        step, check, jump_off = STEPS[name], f"first_year_{name}", self.model.jump_off
        recent = dict(sorted(self._comparable(name).items())[-RECENT_YEARS:])
        if not recent:
            return Check(check, None, f"{step.words} has no observed value to follow on from.")
        last = max(recent)
        first = max(last + 1, jump_off)
        if first - jump_off >= len(paths):
            return Check(check, None, f"{step.words} is observed in all years of the run.")
        median = float(np.median(paths[first - jump_off]))
        said = (
            f"{step.words} goes from {recent[last]:{step.form}}, observed in {last}, to a median "
            f"of {median:{step.form}} in {first}"
        )
        if any(first - jump_off in self.assumed.get(other, ()) for other in SET_BY[name]):
            return Check(check, True, f"{said}, as assumed.")
        nearest = float(np.clip(median, min(recent.values()), max(recent.values())))
        jump = np.log((median + 1) / (nearest + 1)) if step.is_relative else median - nearest
        tolerance = step.tolerance + step.per_year * (first - last - 1)
        chance = STANDARD_ERRORS * step.per_event / np.sqrt(self._events(step.events) + 1)
        if abs(jump) <= tolerance + chance:
            return Check(check, True, f"{said}.")
        is_absurd = not abs(jump) <= ABSURD * tolerance + chance and name != "mothers_mean_age"
        # After a war or a famine, an ordinary year is far from all the recent ones.
        is_absurd &= (
            not min(self._comparable(name).values())
            <= median
            <= max(self._comparable(name).values())
        )
        detail = f"{said}. That is more than the last years and chance can explain."
        return Check(check, False, detail, bool(is_absurd))

    def _whole_years(self) -> Check:
        """Offices publish the months of a year as they come, and their sum looks like a year."""
        for name in ("births", "deaths"):
            *before, (year, count) = sorted(self.observed[name].items())[-6:] or [(0, 0.0)]
            lowest = min((value for _, value in before), default=0)
            if count < PART_YEAR * lowest - STANDARD_ERRORS * np.sqrt(lowest):
                detail = (
                    f"The forecast goes on from {count:,.0f} {name} in {year}, though each of the "
                    f"years before had {lowest:,.0f} or more. If that is only a part of the year, "
                    f"load the whole, or leave it out with {option('jump_off')}."
                )
                return Check("whole_years", False, detail)
        return Check("whole_years", True, "The latest counts seem to cover whole years.")

    def _comparable(self, name: str) -> Series:
        if self.model.spec.mortality.unisex and name.startswith("e0"):
            female, male = (self.observed[f"e0_{sex}"] for sex in SEXES)
            return {year: (female[year] + male[year]) / 2 for year in female.keys() & male.keys()}
        return self.observed[name]

    def _events(self, name: str) -> float:
        counts = self.observed[name]
        return counts[max(counts)] if counts else 0.01 * float(self.model.start.sum())

    def _population(self, population: Floats) -> Check:
        years = np.arange(len(population))[:, None]
        with np.errstate(divide="ignore"):
            growth = np.log(population / population[0])
        faults = {
            "empties or all but empties": growth < FASTEST_DECLINE * years - LEEWAY,
            f"grows by over {FASTEST_GROWTH:.0%} a year": growth > FASTEST_GROWTH * years + LEEWAY,
        }
        for words, is_faulty in faults.items():
            if (share := is_faulty.any(axis=0).mean()) >= VISIBLE_SHARE:
                detail = f"The area {words} in {_share(share)}."
                is_absurd = share > 0.5 and not self.assumed
                return Check("plausible_population", False, detail, is_absurd)
        return Check("plausible_population", True, "The area neither empties nor explodes.")

    def _rates(self, paths: Mapping[str, Floats]) -> Check:
        for name, (low, high) in PLAUSIBLE.items():
            share = ((paths[name] < low) | (paths[name] > high)).mean(axis=1).max()
            if share >= VISIBLE_SHARE and not {name, *SET_BY.get(name, ())} & set(self.assumed):
                words = STEPS[name].words if name in STEPS else "The total fertility rate"
                detail = f"{words} leaves the range {low:g} to {high:g} in {_share(share)}."
                return Check("plausible_rates", False, detail, share > 0.5)
        return Check("plausible_rates", True, "Fertility and life expectancy stay plausible.")

    def _traits(self) -> Iterator[Trait]:
        tested, persons = self.model.spec.tested, float(self.model.start.sum())

        def recent(*names: str) -> list[float]:
            series = (sorted(self.observed[name].items())[-5:] for name in names)
            return [value for own in series for _, value in own]

        yield "population", ",.0f", persons, tested.population
        if tfr := recent("tfr"):
            yield "total fertility rate", ".2f", float(np.mean(tfr)), tested.tfr
        if e0 := recent("e0_female", "e0_male"):
            yield "life expectancy", ".1f", float(np.mean(e0)), tested.life_expectancy
        if migrants := recent("net_migrants"):
            rate = float(np.mean(migrants)) / persons
            yield "yearly net migration per head", ".1%", rate, tested.net_migration


def tested_range(traits: Iterable[Trait]) -> Check:
    outside = [
        f"its {words} is {value:{form}}, against {low:{form}} to {high:{form}}"
        for words, form, value, (low, high) in traits
        if not low <= value <= high
    ]
    if not outside:
        return Check("tested_range", True, "The area is of a kind that the model was tested on.")
    detail = f"The model was not tested on areas like this one: {'; '.join(outside)}."
    return Check("tested_range", False, detail)


def single_path(trajectories: int, *, is_central: bool) -> Iterator[Check]:
    if trajectories == 1 and not is_central:
        detail = (
            "This is one random path, not a median, and it has no intervals. "
            f"{option('central', True)} gives the path without chance."
        )
        yield Check("several_trajectories", False, detail)


def _share(share: float) -> str:
    return "every trajectory" if share == 1 else f"about {share:.0%} of the trajectories"
