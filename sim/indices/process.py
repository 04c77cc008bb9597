"""An index's fitted process: transform(index) = trend + driver + ARIMA noise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices import estimation
from cohortcast.sim.indices.arima import Arima, State, parameter_names, square_root
from cohortcast.sim.indices.base import Estimate, Noter, Process
from cohortcast.sim.indices.estimation import FitError
from cohortcast.sim.indices.structural import fit_structural
from cohortcast.sim.indices.trends import Trend, fit_trend, last_turning_point, trend_parameters
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.wording import suggestion


@dataclass(frozen=True)
class TrendError:
    """How far a trend's estimates may be off, given noise that is not independent."""

    names: tuple[str, ...]
    covariance: Floats
    # A higher trend leaves lower noise, which the process carries forward: its state per unit.
    states: tuple[State, ...]


@dataclass(frozen=True)
class ArimaProcess(Process):
    noise: Floats  # what the trend and the driver leave in those years; NaN in gaps
    trend: Trend
    trend_error: TrendError
    arima: Arima
    state: State

    def stationary_series(self) -> Floats:
        return self.arima.differenced(self.noise)

    def innovations(self) -> dict[int, float]:
        errors = self.arima.innovations(self.noise)
        usable = np.flatnonzero(np.isfinite(errors))[self.arima.order[0] :]
        return dict(zip(self.years[usable].tolist(), errors[usable].tolist(), strict=True))

    def estimates(self) -> dict[str, Estimate]:
        deviations = np.sqrt(np.diag(self.trend_error.covariance).clip(0)).tolist()
        errors = dict(zip(self.trend_error.names, deviations, strict=True))
        if self.arima.order[1]:  # integrated noise has no level to tell the intercept from
            errors.pop("intercept", None)
        trend = {
            name: Estimate(value, errors.get(name) or None)
            for name, value in self.trend.values.items()
        }
        facts = {
            **dict(zip(("order_p", "order_d", "order_q"), self.arima.order, strict=True)),
            "first_year": self.years[0],
            "last_year": self.last_year,
            **self.index.statistics,
        }
        described = {name: Estimate(float(value)) for name, value in facts.items()}
        return {**trend, **self.arima.estimates(), **described}

    def simulate(self, shocks: Floats, streams: Streams, driver: Floats | None = None) -> Floats:
        parameters, years = self.arima.parameters, self.last_year + 1 + np.arange(len(shocks))
        if self.spec.parameter_uncertainty:
            parameters = self._drawn_arima(streams)
        paths = self.arima.simulate(self.state, parameters, shocks, self.spec.volatility_growth)
        if self.trend.values:
            paths = paths + self.trend.at(years, driver)
        if self.spec.parameter_uncertainty and self.trend_error.names:
            paths += self._drawn_trend_error(years, driver, streams)
        return Link(self.spec.transform, self.spec.bounds).invert_in_place(paths)

    def drawn(self, streams: Streams) -> dict[str, Floats]:
        if not self.spec.parameter_uncertainty:
            return {}
        drawn = dict(zip(self.arima.estimates(), self._drawn_arima(streams), strict=True))
        if self.trend_error.names:
            for name, shift in zip(
                self.trend_error.names, self._trend_shifts(streams), strict=True
            ):
                drawn[name] = self.trend.values[name] + shift
        estimates = self.estimates()
        return {name: values for name, values in drawn.items() if estimates[name].std_error}

    def _drawn_arima(self, streams: Streams) -> Floats:
        normals = streams.normal(f"{self.index.full_name}/parameters", len(self.arima.parameters))
        return self.arima.draw_parameters(normals)

    def _trend_shifts(self, streams: Streams) -> Floats:
        normals = streams.normal(f"{self.index.full_name}/trend", len(self.trend_error.names))
        return square_root(self.trend_error.covariance) @ normals

    def _drawn_trend_error(self, years: Ints, driver: Floats | None, streams: Streams) -> Floats:
        error, centred, shifts = self.trend_error, self.arima.centred(), self._trend_shifts(streams)
        derivatives, calm = self.trend.derivatives(years, driver), np.zeros((len(years), 1))
        effects = (
            shift * (derivatives[name] - centred.simulate(state, centred.parameters, calm))
            for name, state, shift in zip(error.names, error.states, shifts, strict=True)
        )
        return sum(effects, calm)


def fit_process(index: Index, spec: IndexSpec, driver: Index | None, note: Noter) -> Process:
    def about_index(text: str, /, **manner: bool) -> None:
        note(f"The index {index.name} {text}.", **manner)

    try:
        return _fit(index, spec, driver, about_index)
    except FitError as error:
        raise UserError(
            f"The index {index.full_name} {error}. Load more years, choose another jump-off or "
            "window, or give the index another process or pinned parameters with "
            f"{option('settings')}."
        ) from None


def _fit(index: Index, spec: IndexSpec, driver: Index | None, note: Noter) -> Process:
    _check_pins(index, spec)
    years, values = _sample(index, spec, driver)
    every_year = np.arange(years[0], years[-1] + 1)
    if spec.process == "structural":
        return fit_structural(index, spec, every_year, _with_gaps(years, values), note)
    lagged = None if driver is None else np.interp(years - 1, driver.years, driver.values)[:, None]
    trend = fit_trend(years, values, lagged, spec, note)
    noise = _with_gaps(years, values - trend.at(years, lagged)[:, 0])
    arima = _estimate(noise, spec, trend, note)
    if arima.largest_roots()[0] > 1 + 1e-9:
        raise FitError("has autoregressive parameters with which it explodes")
    if spec.parameter_uncertainty and arima.has_narrowed_draws():
        note("is so close to a unit root that the spread of its drawn coefficients is limited")
    error, state = _trend_error(trend, years, lagged, arima), arima.state_after(noise)
    return ArimaProcess(index, spec, every_year, noise, trend, error, arima, state)


def _with_gaps(years: Ints, values: Floats) -> Floats:
    series = np.full(years[-1] - years[0] + 1, np.nan)
    series[years - years[0]] = values
    return series


def _trend_error(trend: Trend, years: Ints, driver: Floats | None, arima: Arima) -> TrendError:
    if not trend.weights:
        return TrendError((), np.empty((0, 0)), ())
    at, weights = years - years[0], np.array(list(trend.weights.values()))
    covariance = weights @ arima.series_covariance(at[-1] + 1)[np.ix_(at, at)] @ weights.T
    derivatives = trend.derivatives(years, driver)
    columns = (_with_gaps(years, derivatives[name][:, 0]) for name in trend.weights)
    states = tuple(map(arima.centred().state_after, columns))
    return TrendError(tuple(trend.weights), covariance, states)


def _sample(index: Index, spec: IndexSpec, driver: Index | None) -> tuple[Ints, Floats]:
    """The years and the transformed values that the process is fitted to."""
    years = index.years
    usable = (years >= (spec.first_year or years[0])) & (years <= (spec.last_year or years[-1]))
    if driver is not None:
        usable &= np.isin(years - 1, driver.years)
    if not usable.any():
        raise FitError("has no year inside its window" + " that its driver has too" * bool(driver))
    if spec.window:
        usable &= years > years[usable][-1] - spec.window
    transform = Link(spec.transform, spec.bounds)
    if objection := transform.objection(index.values[usable]):
        raise FitError(f"has values that {objection}")
    years, values = years[usable], transform.apply(index.values[usable])
    start = last_turning_point(values) if spec.since_turning_point else 0
    return years[start:], values[start:]


def _estimate(noise: Floats, spec: IndexSpec, trend: Trend, note: Callable[[str], None]) -> Arima:
    pins = {} if spec.drift else {"drift": 0.0}
    if spec.process == "constant":
        pins["sigma"] = 0.0
    if trend.values:
        pins["mean"] = 0.0
    elif spec.centre == "median":
        pins["mean"] = float(np.nanmedian(noise))
    pins |= spec.pin
    if spec.estimator == "ols":
        return estimation.estimate_ar1_by_ols(noise, pins, note)
    if spec.process == "noisy_walk":
        return estimation.estimate_noisy_walk(noise, pins)
    if order := spec.fixed_order:
        return estimation.estimate(noise, order, pins, conditional=spec.estimator == "conditional")
    if spec.cycle:
        # Taking its best wave out of a random walk leaves lags that were never there, and they
        # would narrow the intervals. So lags must also show with the wave left in.
        wave = trend.cycle(trend.origin - np.arange(len(noise))[::-1])
        if estimation.choose_and_estimate(noise + wave, 1, pins).order == (0, 1, 0):
            return estimation.estimate(noise, (0, 1, 0), pins)
    return estimation.choose_and_estimate(noise, _differences(noise, spec, trend), pins)


def _differences(noise: Floats, spec: IndexSpec, trend: Trend) -> int:
    """The ADF test holds about a constant or a line only.

    A fitted cycle, curve or driver, or a start at a turning point, makes even a random walk look
    stationary. Such noise is therefore differenced untested, as is any with a drift.
    """
    if spec.drift or spec.since_turning_point or trend.values.keys() - {"intercept", "slope"}:
        return 1
    return int(estimation.has_unit_root(noise, about_a_line="slope" in trend.values))


def _check_pins(index: Index, spec: IndexSpec) -> None:
    order = spec.fixed_order
    valid = trend_parameters(spec) + (parameter_names(order) if order else ["sigma"])
    for name in spec.pin:
        if name not in valid:
            raise UserError(
                f"The index {index.full_name} has no parameter {name!r} to pin."
                f"{suggestion(name, valid)} It has {', '.join(valid)}; "
                f'drop an inherited pin with {name} = "unset".'
            )
