"""The economy as one part of a model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.timeline import Timeline
from cohortcast.sim.economy.market import RETURNS, Market, Step, simulate_market
from cohortcast.sim.economy.productivity import Productivity, fit_productivity
from cohortcast.sim.economy.wages import Wages, fit_wages
from cohortcast.sim.indices.base import Estimate, Residuals
from cohortcast.sim.spec.economy import EconomySpec
from cohortcast.warehouse.notation import setting

TERM_SHOCKS = ("economy.term_1", "economy.term_2")


@dataclass(frozen=True)
class Economy:
    productivity: Productivity
    wages: Wages
    market: Market
    step: Step
    start: Floats
    parameter_uncertainty: bool

    def residuals(self) -> dict[str, Residuals]:
        """Of the shocks that belong to no index. No yields are loaded, so theirs are unknown."""
        return {"economy.wages": self.wages.residuals, **{name: {} for name in TERM_SHOCKS}}

    def term_correlation(self) -> Floats:
        covariance = self.step.covariance[:2, :2]
        deviations = np.sqrt(np.diag(covariance))
        return np.asarray(covariance / np.outer(deviations, deviations))

    def estimates(self) -> dict[str, dict[str, Estimate]]:
        productivity = self.productivity
        market = {
            "ultimate_forward_rate": self.market.ultimate_forward_rate(),
            "start_factor_1": self.start[0],
            "start_factor_2": self.start[1],
        }
        for name, (mean, deviation) in self.market.long_run_statistics().items():
            market |= {f"{name}_geometric_mean": mean, f"{name}_std_dev": deviation}
        return {
            "productivity": {
                "long_run_log_growth": Estimate(productivity.long_run),
                "loading": productivity.loading,
                "noise": productivity.noise,
                **{f"loading_{geo}": value for geo, value in productivity.pool_loadings.items()},
            },
            "wages": self.wages.estimates(),
            "market": {name: Estimate(float(value)) for name, value in market.items()},
        }

    def simulate(
        self,
        paths: Mapping[str, Floats],
        shocks: Mapping[str, Floats],
        streams: Streams,
        timeline: Timeline,
    ) -> dict[str, Floats]:
        """Indicators [year, trajectory]. `paths` and `shocks` start with the timeline."""
        lead, horizon = timeline.lead, timeline.horizon
        common = paths[self.productivity.common.full_name][: lead + horizon]
        noise = streams.annual_shocks("economy.own_productivity", lead, horizon)
        own = self.productivity.simulate(common, timeline.first_year, noise)
        normals = self._wage_normals(streams)
        wages = self.wages.simulate(own, common, shocks["economy.wages"][: len(own)], normals)

        term_shocks = np.stack([shocks[name][lead : lead + horizon] for name in TERM_SHOCKS])
        others = streams.normal("economy.market", horizon, len(RETURNS)).swapaxes(0, 1)
        factors, log_returns = simulate_market(self.step, self.start, term_shocks, others)
        market = self.market.spec
        expected = market.inflation_level + np.tensordot(market.inflation_slopes, factors, axes=1)
        return {
            "productivity_growth": np.expm1(self.productivity.long_run + own[lead:]),
            "real_wage_growth": np.expm1(wages[lead:]),
            **dict(zip(RETURNS, np.expm1(log_returns), strict=True)),
            "expected_inflation": np.expm1(expected[:horizon]),
            "term_factor_1": factors[0],
            "term_factor_2": factors[1],
        }

    def drawn_wage_coefficients(self, streams: Streams) -> dict[str, Floats]:
        return self.wages.drawn(self._wage_normals(streams))

    def _wage_normals(self, streams: Streams) -> Floats | None:
        return streams.normal("economy.wages/parameters", 2) if self.parameter_uncertainty else None


def fit_economy(spec: EconomySpec, past: Observations, *, parameter_uncertainty: bool) -> Economy:
    productivity = fit_productivity(spec.productivity, past)
    wages = fit_wages(spec.wages, productivity, past)
    market = Market(spec.market)
    if spec.origin not in (None, past.geo):
        borrowed = "the wage equation" if wages.is_pinned else "the long-run growth of wages"
        past.note(
            "economy",
            f"{past.geo} is given the financial markets and {borrowed} of {spec.origin}, so its "
            "inflation, interest rates and returns do not rest on its own data.",
        )
    if spec.market.start_yields is None:
        past.note(
            "economy",
            "Interest rates start at their long-run mean. To start from the 2- and 5-year yields "
            f"of the day, use {setting('economy.market.start_yields', [0.02, 0.025])}.",
        )
    return Economy(
        productivity, wages, market, market.step(), market.start_factors(), parameter_uncertainty
    )
