"""The keys of productivity, wages and financial markets."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.section import Pair, Section, Window
from cohortcast.sim.spec.index import IndexSpec

Growth = Annotated[float, Field(gt=-0.3, lt=0.3)]  # a fraction, so 1.4 is a mistake for 0.014
Lag = Annotated[int, Field(ge=0, le=9)]


class ProductivitySpec(Window):
    pool: tuple[str, ...] = Field(min_length=2)
    long_run_growth: Growth
    index: IndexSpec
    pin: dict[Literal["loading", "noise"], float] = Field(default={})

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.pool)) < len(self.pool):
            raise ValueError("the `pool` names an area twice")
        if self.pin.get("noise", 0) < 0:
            raise ValueError("a pinned noise cannot be negative")
        return self


class WageEquation(Section):
    own: float
    common: float
    own_lags: tuple[Lag, Lag]
    common_lags: tuple[Lag, Lag]
    sigma: Annotated[float, Field(ge=0)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.own_lags[0] > self.own_lags[1] or self.common_lags[0] > self.common_lags[1]:
            raise ValueError("lags are given as [shortest, longest]")
        return self


class WagesSpec(Section):
    method: Literal["estimated", "pinned", "estimated_if_loaded"]
    long_run_growth: Growth
    longest_lag: Lag
    shortest_sample: Annotated[int, Field(ge=8)]
    pin: WageEquation


class MarketSpec(Section):
    """The Koijen-Nijman-Werker model."""

    mean_reversion: tuple[Pair, Pair]  # K
    short_rate_level: Growth  # delta 0R
    short_rate_slopes: Pair  # delta 1R
    inflation_level: Growth  # delta 0pi
    inflation_slopes: Pair  # delta 1pi
    inflation_volatility: tuple[float, float, float]  # sigma Pi
    equity_premium: Growth  # eta S
    stock_volatility: tuple[float, float, float, float]  # sigma S
    risk_price_level: Pair  # Lambda 0
    risk_price_slopes: tuple[Pair, Pair]  # Lambda 1
    start_yields: tuple[Growth, Growth] | None = None  # at 2 and 5 years, continuously compounded


class EconomySpec(Section):
    enabled: bool = False
    origin: str | None = None  # the area for which the market and the wages' pins were estimated
    productivity: ProductivitySpec
    wages: WagesSpec
    market: MarketSpec
