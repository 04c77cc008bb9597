"""The shape of data/demo.toml, and the curves and noise that it describes."""

import tomllib
import zlib
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, ConfigDict

from cohortcast.sim.core.arrays import OPEN_AGE

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

SEXES = ("female", "male")
AGES = np.arange(OPEN_AGE + 1)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Curve(Section):
    at: list[float]
    values: list[float]

    def __call__(self, points: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(points), self.at, self.values))


class Noise(Section):
    """An ARMA(1,1) process that starts at zero."""

    persistence: float
    shock_sd: float
    moving_average: float = 0.0

    def draw(self, random: np.random.Generator, years: int) -> Floats:
        shocks = random.normal(0, self.shock_sd, years)
        path = np.zeros(years)
        for t in range(1, years):
            carried = self.persistence * path[t - 1] + self.moving_average * shocks[t - 1]
            path[t] = carried + shocks[t]
        return path


class Country(Section):
    geo: str
    births_at_origin: int
    mortality_offset: float
    productivity_loading: float


class LeeCarter(Section):
    a: list[float]
    b_per_thousand: list[float]
    drift: float
    shock_sd: float


class Mortality(Section):
    index_zero_year: int
    decline_starts: int
    shock_correlation: float
    deviation: Noise
    infant_deaths_in_birth_year: float
    ages: list[int]
    female: LeeCarter
    male: LeeCarter


class Fertility(Section):
    tfr: Curve
    tfr_bound: float
    logit_noise: Noise
    share_of_girls: float
    mothers: tuple[int, int]
    schedule_span: tuple[float, float]
    mean_age: Curve
    age_sd: Curve


class MigrantGroup(Section):
    arrivals: float
    departures: float
    growth: float
    cycle: float
    men: float
    peak_age: float


class Crisis(Section):
    year: int
    extra_arrivals: dict[str, float]


class Migration(Section):
    registered_from: int
    opens: int
    cycle_years: float
    cycle_peak: int
    arrival_noise: Noise
    departure_noise: Noise
    crisis_decay: float
    crisis_return: float
    departure_delay: float
    early_arrivals: Curve
    groups: dict[str, MigrantGroup]
    crises: list[Crisis]


class WorkingLife(Section):
    plateau: Curve
    exit_age: Curve


class Employment(Section):
    first_year: int
    ages: tuple[int, int]
    entry_age: float
    transition_years: float
    female: WorkingLife
    male: WorkingLife


class WageTerm(Section):
    coefficient: float
    years: int


class Economy(Section):
    productivity_growth: float
    common_productivity: Noise
    catch_up: Curve
    own_productivity_sd: float
    real_wage_growth: float
    wage_on_own: WageTerm
    wage_on_common: WageTerm
    wage_sd: float
    inflation: float
    expected_inflation: Noise
    inflation_sd: float


class World(Section):
    seed: int
    first_year: int
    last_year: int
    origin: int
    growth_before_origin: float
    home: Country
    neighbours: list[Country]
    mortality: Mortality
    fertility: Fertility
    migration: Migration
    employment: Employment
    economy: Economy

    @property
    def years(self) -> Counts:
        """Every simulated year with flows, the unpublished early ones included."""
        return np.arange(self.origin, self.last_year)

    def stream(self, name: str) -> np.random.Generator:
        """A generator of its own for each part, so that editing one leaves the others alone."""
        return np.random.default_rng([self.seed, zlib.crc32(name.encode())])


def load_world() -> World:
    text = files("cohortcast").joinpath("data", "demo.toml").read_text(encoding="utf-8")
    return World.model_validate(tomllib.loads(text))
