"""The systematic part of an index: a linear or logistic trend, a cycle, a lagged other index."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.indices.estimation import SPARE_YEARS, FitError
from cohortcast.sim.indices.logistic import best_shape, furthest_saturation, logistic
from cohortcast.sim.indices.regression import Columns, Regression
from cohortcast.sim.spec.index import IndexSpec

Values = Mapping[str, float]

SHAPES = ("midpoint", "scale", "period")  # the parameters that do not enter linearly
SHORTEST_CYCLE, LONGEST_CYCLE = 4, 20
FEWEST_LOGISTIC_YEARS = 10
# The t values that a random walk's mean change exceeds one time in twenty: from a given year, and
# from its own turning point (a Rayleigh distribution).
SIGNIFICANT, SIGNIFICANT_SINCE_TURNING_POINT = 1.96, 2.45
MEDIAN_INEFFICIENCY = (np.pi / 2) ** 0.5  # a median's standard error over a mean's, if normal


def trend_parameters(spec: IndexSpec) -> list[str]:
    names = {"none": [], "linear": ["slope"], "logistic": ["height", "midpoint", "scale"]}
    own = (
        names[spec.trend] + ["cosine", "sine", "period"] * spec.cycle + ["beta"] * bool(spec.driver)
    )
    return ["intercept", *own] if own else []


@dataclass(frozen=True)
class Trend:
    """Time counts from `origin`, the last fitted year.

    h years after it, the annual move of the line and of the cycle is damped by `damping`^h.
    """

    origin: int = 0
    values: Values = field(default_factory=dict)
    damping: float = 1.0
    # How the estimates respond to each fitted year. Those of pins and of the period are left out.
    weights: Columns = field(default_factory=dict)

    def at(self, years: Ints, driver: Floats | None = None) -> Floats:
        """Values [year, 1], or [year, trajectory] given last year's driver in that shape."""
        columns = self.derivatives(years, driver)
        terms = (value * columns[name] for name, value in self.values.items() if name not in SHAPES)
        return sum(terms, np.zeros((len(years), 1)))

    def cycle(self, years: Ints) -> Floats:
        columns, values = self.derivatives(years), self.values
        return values["cosine"] * columns["cosine"][:, 0] + values["sine"] * columns["sine"][:, 0]

    def derivatives(self, years: Ints, driver: Floats | None = None) -> dict[str, Floats]:
        """Of `at`, by each parameter."""
        values = self.values
        time = (years[:, None] - self.origin).astype(float)
        slope = np.where(time > 0, _geometric_sum(self.damping, time).real, time)
        columns = {"intercept": np.ones_like(time), "slope": slope}
        if "midpoint" in values:
            midpoint, scale = values["midpoint"], values["scale"]
            curve = logistic(years[:, None], midpoint, scale)
            shift = -values.get("height", 0) * curve * (1 - curve) / scale
            stretch = shift * (years[:, None] - midpoint) / scale
            columns |= {"height": curve, "midpoint": shift, "scale": stretch}
        if "period" in values:
            turn = np.exp(2j * np.pi / values["period"])
            faded = 1 + (1 - 1 / turn) * _geometric_sum(self.damping * turn, time)
            wave = np.where(time > 0, faded, turn**time)
            columns |= {"cosine": wave.real, "sine": wave.imag}
        return columns if driver is None else columns | {"beta": driver}


def _geometric_sum(ratio: complex, terms: Floats) -> NDArray[Any]:
    """ratio + ratio^2 + ..."""
    return terms if ratio == 1 else np.asarray(ratio * (1 - ratio ** terms.clip(0)) / (1 - ratio))


@dataclass(frozen=True)
class _Problem:
    regression: Regression
    driver: Floats | None  # [year, 1]
    spec: IndexSpec

    def columns(self, names: list[str], values: Values) -> Columns:
        years = self.regression.years
        columns = Trend(int(years[-1]), values).derivatives(years, self.driver)
        return {name: columns[name][:, 0] for name in names if name in columns}

    def fit(self, names: list[str], shape: Values) -> Trend:
        regression, years = self.regression, self.regression.years
        if len(years) < (needed := len(set(names) - set(regression.pins)) + SPARE_YEARS):
            raise FitError(
                f"is too short: it has {len(years)} usable year(s); its trend takes {needed}"
            )
        linear = [name for name in names if name not in SHAPES]
        if "period" in names:
            shape = min(
                ({**shape, "period": period} for period in self._periods()),
                key=lambda shape: regression.squared_error(self.columns(linear, shape)),
            )
        solve = regression.solve_robustly if self.spec.robust else regression.solve
        values = {**solve(self.columns(linear, shape)), **shape}
        weights = regression.weights(self.columns(names, values))
        if self.spec.robust:
            weights = {name: MEDIAN_INEFFICIENCY * row for name, row in weights.items()}
        return Trend(int(years[-1]), values, self.spec.damping, weights)

    def _periods(self) -> list[float]:
        """A wave must fit into the years twice to count as a cycle."""
        if "period" in self.spec.pin:
            return [self.spec.pin["period"]]
        twice = (np.ptp(self.regression.years) + 1) / 2
        longest = np.clip(twice, SHORTEST_CYCLE, LONGEST_CYCLE)
        return [float(period) for period in np.arange(SHORTEST_CYCLE, longest + 0.1, 0.25)]


def fit_trend(
    years: Ints, values: Floats, driver: Floats | None, spec: IndexSpec, note: Callable[[str], None]
) -> Trend:
    """`driver` [year, 1] holds the values of the year before."""
    names = trend_parameters(spec)
    if not names:
        return Trend()
    problem = _Problem(Regression(years, values, spec.pin), driver, spec)
    if spec.trend != "logistic":
        return problem.fit(names, {})
    if {"midpoint", "scale"} <= spec.pin.keys():
        return problem.fit(names, {name: spec.pin[name] for name in ("midpoint", "scale")})
    if len(years) < max(FEWEST_LOGISTIC_YEARS, len(names) + SPARE_YEARS):
        return _fallback(problem, f"it has only {len(years)} years", note)
    others = problem.columns(["intercept", "beta"], {})
    trend = problem.fit(names, best_shape(problem.regression, others))
    if objection := _objection(problem, trend):
        curve = "midpoint {midpoint:.1f}, scale {scale:.1f}".format_map(trend.values)
        return _fallback(problem, f"{objection}; the best curve has {curve}", note)
    return trend


def _objection(problem: _Problem, trend: Trend) -> str | None:
    """Why a logistic trend must not be extrapolated, if it must not."""
    years, values = problem.regression.years, problem.regression.values
    residuals = values - trend.at(years, problem.driver)[:, 0]
    if residuals.var() >= values.var() / 2:
        return "it explains less than half of the variance"
    height, midpoint, scale = (trend.values[name] for name in ("height", "midpoint", "scale"))
    if abs(height) * (1 - logistic(years[-1], midpoint, scale)) > np.ptp(values):
        return "it has not begun to level off"
    regression = problem.regression.with_persistence(_persistence(residuals, problem.spec))
    others = problem.columns(["intercept", "beta", "cosine", "sine"], trend.values)
    if furthest_saturation(regression, others, problem.spec.confidence) > np.ptp(values):
        return "the data do not determine where it levels off"
    return None


def _fallback(problem: _Problem, objection: str, note: Callable[[str], None]) -> Trend:
    """The mean annual change, where it differs from zero. A cycle and a driver stay."""
    spec, values = problem.spec, problem.regression.values
    kept = [name for name in trend_parameters(spec) if name not in ("height", "midpoint", "scale")]
    line = problem.fit([*kept, "slope"], {}).at(problem.regression.years, problem.driver)[:, 0]
    regression = problem.regression.with_persistence(_persistence(values - line, spec))
    problem = _Problem(regression, problem.driver, spec)
    trend = problem.fit([*kept, "slope"], {})
    error = regression.std_error("slope", problem.columns([*kept, "slope"], trend.values))
    threshold = SIGNIFICANT_SINCE_TURNING_POINT if spec.since_turning_point else SIGNIFICANT
    taken = "its mean annual change" + f", damped by {spec.damping:g}," * (spec.damping < 1)
    if abs(trend.values["slope"]) <= threshold * error:
        trend, taken = problem.fit(kept, {}), "no trend"
    note(f"does not identify a logistic trend ({objection}), so {taken} is used instead")
    return trend


def _persistence(residuals: Floats, spec: IndexSpec) -> float:
    """Noise that accumulates draws bends of its own, which a test must not take for the trend's."""
    order = spec.fixed_order
    if order is None or order[1]:
        return 1.0
    autocorrelation = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1)
    return max(float(autocorrelation), 0.0)


def last_turning_point(values: Floats) -> int:
    """The position of the later of the lowest and highest points that leaves enough years."""
    extremes = int(values.argmin()), int(values.argmax())
    return max((at for at in extremes if len(values) - at >= FEWEST_LOGISTIC_YEARS), default=0)
