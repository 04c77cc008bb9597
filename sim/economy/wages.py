"""Real wage growth from recent own and common productivity growth (Muns 2015, equation 17)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.economy.productivity import Productivity
from cohortcast.sim.indices.base import Estimate
from cohortcast.sim.spec.economy import WageEquation, WagesSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

Lags = tuple[int, int]


@dataclass(frozen=True)
class Wages:
    long_run: float
    equation: WageEquation
    covariance: Floats  # Newey-West, of the two coefficients; zero when they are pinned
    residuals: dict[int, float]

    @property
    def is_pinned(self) -> bool:
        return not self.covariance.any()

    def estimates(self) -> dict[str, Estimate]:
        equation, errors = self.equation, np.sqrt(np.diag(self.covariance)).tolist()
        facts = {
            "sigma": equation.sigma,
            "long_run_log_growth": self.long_run,
            **dict(zip(("own_first_lag", "own_last_lag"), equation.own_lags, strict=True)),
            **dict(zip(("common_first_lag", "common_last_lag"), equation.common_lags, strict=True)),
        }
        if not self.is_pinned:
            facts |= {"first_year": min(self.residuals), "last_year": max(self.residuals)}
        return {
            "own": Estimate(equation.own, errors[0] or None),
            "common": Estimate(equation.common, errors[1] or None),
            **{name: Estimate(value) for name, value in facts.items()},
        }

    def drawn(self, normals: Floats | None) -> dict[str, Floats]:
        """Each trajectory's coefficients, if there are `normals` and these are estimated."""
        if normals is None or self.is_pinned:
            return {}
        own, common = np.linalg.cholesky(self.covariance) @ normals
        return {"own": self.equation.own + own, "common": self.equation.common + common}

    def simulate(
        self, own: Floats, common: Floats, shocks: Floats, normals: Floats | None
    ) -> Floats:
        """Log growth [year, trajectory]. With `normals`, each trajectory has its coefficients."""
        equation, drawn = self.equation, self.drawn(normals)
        growth: Floats = (
            self.long_run
            + drawn.get("own", equation.own) * lagged_mean(own, equation.own_lags)
            + drawn.get("common", equation.common) * lagged_mean(common, equation.common_lags)
            + equation.sigma * shocks
        )
        return growth


def lagged_mean(series: Floats, lags: Lags) -> Floats:
    """The mean of the years t - last .. t - first, NaN where they precede the series."""
    first, last = lags
    padded = np.concatenate([np.full((last, *series.shape[1:]), np.nan), series])
    shifted = [padded[last - lag : len(padded) - lag] for lag in range(first, last + 1)]
    return np.asarray(sum(shifted) / len(shifted))


def fit_wages(spec: WagesSpec, productivity: Productivity, past: Observations) -> Wages:
    long_run = float(np.log1p(spec.long_run_growth))
    frame = past.read("real_wage_growth")
    known = productivity.common.years
    years = np.arange(known[0], known[-1] + 1)
    own = _on(years, known, productivity.own)
    common = _on(years, known, productivity.common.values)
    wages = _on(years, frame["year"].to_numpy(), np.log1p(frame["value"].to_numpy()) - long_run)

    def regressors(own_lags: Lags, common_lags: Lags) -> Floats:
        return np.column_stack([lagged_mean(own, own_lags), lagged_mean(common, common_lags)])

    covariance: Floats = np.zeros((2, 2))
    equation, usable = spec.pin, np.isfinite(wages)
    if spec.method != "pinned":
        if best := _search(wages, regressors, spec):
            own_lags, common_lags, usable = best
            design = regressors(own_lags, common_lags)
            equation, covariance = _newey_west(wages[usable], design[usable], own_lags, common_lags)
        else:
            _report_missing(spec, past)
    design = regressors(equation.own_lags, equation.common_lags)
    residuals = wages - design @ [equation.own, equation.common]
    usable &= np.isfinite(residuals)
    by_year = dict(zip(years[usable].tolist(), residuals[usable].tolist(), strict=True))
    return Wages(long_run, equation, covariance, by_year)


def _on(years: Ints, known: Ints, values: Floats) -> Floats:
    by_year = dict(zip(known.tolist(), values.tolist(), strict=True))
    return np.array([by_year.get(year, np.nan) for year in years.tolist()])


def _search(
    wages: Floats, regressors: Callable[[Lags, Lags], Floats], spec: WagesSpec
) -> tuple[Lags, Lags, NDArray[np.bool]] | None:
    """The lags and the first year that give the regression its lowest standard error."""
    best, lowest = None, np.inf
    spans = list(combinations_with_replacement(range(spec.longest_lag + 1), 2))
    for own_lags, common_lags in product(spans, spans):
        data = np.column_stack([regressors(own_lags, common_lags), wages])
        rows = np.flatnonzero(np.isfinite(data).all(axis=1))[::-1]
        if len(rows) < spec.shortest_sample:
            continue
        # Cross products summed backwards in time serve every first year at once.
        moments = np.einsum("ti,tj->tij", data[rows], data[rows]).cumsum(axis=0)
        counts = np.arange(spec.shortest_sample, len(rows) + 1)
        moments = moments[counts - 1]
        with np.errstate(divide="ignore", invalid="ignore"):
            variances = np.linalg.det(moments) / np.linalg.det(moments[:, :2, :2]) / (counts - 2)
        if variances.min() < lowest:
            lowest = variances.min()
            sample = np.isin(np.arange(len(wages)), rows[: counts[variances.argmin()]])
            best = own_lags, common_lags, sample
    return best


def _newey_west(
    wages: Floats, design: Floats, own_lags: Lags, common_lags: Lags
) -> tuple[WageEquation, Floats]:
    from statsmodels.regression.linear_model import OLS

    lags = int(4 * (len(wages) / 100) ** (2 / 9))
    result = OLS(wages, design).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    own, common = result.params
    equation = WageEquation(
        own=own, common=common, own_lags=own_lags, common_lags=common_lags, sigma=result.scale**0.5
    )
    return equation, result.cov_params()


def _report_missing(spec: WagesSpec, past: Observations) -> None:
    problem = (
        f"The wage equation needs {spec.shortest_sample} years of real wage growth and "
        f"productivity for {past.geo} before {past.jump_off}. Load the tidy measures `wage_index` "
        "and `inflation`"
    )
    if spec.method == "estimated":
        pinned = setting("economy.wages.method", "pinned")
        raise UserError(f"{problem}, or use the spec's own equation: {pinned}.")
    past.note("economy", f"{problem} to estimate it. The model's own equation is used.")
