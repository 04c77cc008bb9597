"""An index that follows the structural model of `state_space`."""

from dataclasses import dataclass, field, replace

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.indices.base import Estimate, Noter, Process
from cohortcast.sim.indices.crises import draw_aftermath, draw_crises
from cohortcast.sim.indices.gains import Gains
from cohortcast.sim.indices.own_volatility import OwnStateSpace
from cohortcast.sim.indices.state_space import SHOCK, STATES, Filtered, StateSpace
from cohortcast.sim.indices.transition import OWN_PACE, Draws, TransitionSpace
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.spec.volatility import REFERENCE_SIZE

RECENT_YEARS = 5  # a shock before them has faded by the jump-off
LARGE_SURPRISE = 2.5  # in standard errors; a declared shock year with less is routine


@dataclass(frozen=True)
class StructuralProcess(Process):
    model: StateSpace
    filtered: Filtered
    _forecasts: dict[int, tuple[Floats, Floats]] = field(default_factory=dict, compare=False)

    @property
    def shock_years(self) -> list[int]:
        """Those whose surprise the filter took for a passing shock."""
        spec, errors = self.model.spec, self.filtered.errors
        is_shock = np.abs(errors) > (spec.outlier or np.inf)
        is_shock |= np.isin(self.years, spec.shock_years) & np.isfinite(errors)
        return [int(year) for year in self.years[is_shock]]

    def innovations(self) -> dict[int, float]:
        errors = self.filtered.errors
        known = np.isfinite(errors)
        return dict(zip(self.years[known].tolist(), errors[known].tolist(), strict=True))

    def stationary_series(self) -> Floats:
        return self.filtered.errors

    def estimates(self) -> dict[str, Estimate]:
        errors = np.sqrt(np.maximum(np.diag(self.filtered.covariances[-1]), 0))
        states = zip(STATES, self.filtered.states[-1], errors, strict=True)
        facts = {
            "volatility_ratio": np.sqrt(self.filtered.variance_ratios[-1]),
            "first_year": self.years[0],
            "last_year": self.last_year,
            **self.index.statistics,
        }
        return {
            **{name: Estimate(value, float(error)) for name, value, error in states if error},
            **{name: Estimate(float(value)) for name, value in facts.items()},
        }

    def simulate(self, shocks: Floats, streams: Streams, driver: Floats | None = None) -> Floats:
        mean, response = self._forecast(len(shocks))
        deviations = response @ shocks
        if self.spec.parameter_uncertainty:
            normals = streams.normal(f"{self.index.full_name}/parameters")
            deviations *= np.exp(self.model.spec.volatility_spread * normals)
        if crises := self.model.spec.crises:
            drawn = streams, self.index.full_name, len(mean)
            deviations += draw_crises(crises, _population(self.index), *drawn)
            deviations += draw_aftermath(crises, self.filtered.states[:, SHOCK], *drawn)
        link = Link(self.spec.transform, self.spec.bounds)
        return link.invert_in_place(mean[:, None] + deviations)

    def _forecast(self, years: int) -> tuple[Floats, Floats]:
        """The mean, and each year's response to the shocks up to it.

        The Cholesky factor lets one shock a year stand for all parts and for the unknown state, so
        the index can be correlated with others as any process can.
        """
        if years not in self._forecasts:
            origin = self.filtered.at(slice(-1, None))
            if not self.spec.parameter_uncertainty:
                origin = replace(origin, covariances=np.zeros_like(origin.covariances))
            mean, covariance = self.model.forecast(origin, years)
            self._forecasts[years] = mean[0], np.linalg.cholesky(covariance[0])
        return self._forecasts[years]


@dataclass(frozen=True)
class TransitionProcess(StructuralProcess):
    model: TransitionSpace

    def estimates(self) -> dict[str, Estimate]:
        estimates = super().estimates()
        if own := estimates.pop(STATES[OWN_PACE], None):
            estimates["own_pace"] = Estimate(1 + own.value, own.std_error)
        return estimates

    def simulate(self, shocks: Floats, streams: Streams, driver: Floats | None = None) -> Floats:
        """`shocks` drive the swing, which is most of what moves the index within a decade."""
        name, origin = self.index.full_name, self.filtered.at(slice(-1, None))
        volatility, shock, *state = streams.normal(f"{name}/parameters", 2 + len(STATES))
        if not self.spec.parameter_uncertainty:
            origin = replace(origin, covariances=np.zeros_like(origin.covariances))
            volatility = np.zeros_like(volatility)
        parts = ("slow", "own_pace", "noise")
        yearly = (streams.annual_shocks(f"{name}/{part}", 0, len(shocks)) for part in parts)
        normals = (volatility, np.array(state), shock, shocks, *yearly)
        draws = Draws(*(one[..., None, :] for one in normals))
        return np.exp(self.model.paths(origin, draws)[:, 0])


def fit_structural(
    index: Index, spec: IndexSpec, years: Ints, series: Floats, note: Noter
) -> StructuralProcess:
    """`years` are consecutive, and `series` has NaN in gaps."""
    assert spec.structural is not None
    sampling = _sampling_variances(index, Link(spec.transform, spec.bounds), years)
    series = np.where(np.isinf(sampling), np.nan, series)
    space = Gains if spec.structural.gains else StateSpace
    kind: type[StructuralProcess] = StructuralProcess
    if spec.structural.transition:
        if spec.transform != "log" or spec.structural.drift_sd or spec.structural.gains:
            note("has no transition, as that needs the transform log and no drift_sd or gains")
        else:
            space, kind = TransitionSpace, TransitionProcess
    model = space(spec.structural)
    if own := spec.structural.own_volatility:
        model = OwnStateSpace(spec.structural, own, _population(index))
    filtered = model.filter(int(years[0]), series, np.where(np.isnan(series), 0, sampling))
    process = kind(index, spec, years, model, filtered)
    if recent := [year for year in process.shock_years if year > years[-1] - RECENT_YEARS]:
        note(
            f"treats the unusual part of {year_ranges(recent)} as a passing shock, not as trend",
            routine=bool(np.abs(filtered.errors[np.isin(years, recent)]).max() < LARGE_SURPRISE),
        )
    return process


def _population(index: Index) -> float:
    return index.statistics.get("population", REFERENCE_SIZE)


def _sampling_variances(index: Index, transform: Link, years: Ints) -> Floats:
    """Those of the transformed index in `years`, by the delta method."""
    variances = np.zeros(len(years))
    if index.sampling_variances is not None:
        is_used = np.isin(index.years, years)
        values = index.values[is_used].astype(float)
        step = 1e-7 * np.maximum(np.abs(values), 1e-3)
        slopes = (transform.apply(values + step) - transform.apply(values)) / step
        variances[index.years[is_used] - years[0]] = index.sampling_variances[is_used] * slopes**2
    return variances
