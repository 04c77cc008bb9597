"""The keys that say how an index moves."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.links import LinkName
from cohortcast.sim.core.section import Pair, Section, Share, Window
from cohortcast.sim.spec.transition import TransitionSpec
from cohortcast.sim.spec.volatility import Crises, OwnVolatility

Order = tuple[Annotated[int, Field(ge=0, le=5)], Literal[0, 1], Annotated[int, Field(ge=0, le=5)]]
ProcessName = Literal[
    "constant", "white_noise", "random_walk", "noisy_walk", "ar1", "arma", "arima", "structural"
]
Deviation = Annotated[float, Field(ge=0)]
Persistence = Annotated[float, Field(ge=0, le=0.999)]

_ORDERS: dict[str, Order] = {
    "constant": (0, 0, 0),
    "white_noise": (0, 0, 0),
    "random_walk": (0, 1, 0),
    "noisy_walk": (0, 1, 1),
    "ar1": (1, 0, 0),
    "arma": (1, 0, 1),
}


class GainsSpec(Section):
    """How the gains of a falling index depend on its level and its lag behind the best areas."""

    best: float  # their index in 2000; it moves with the drift
    catch_up: Annotated[float, Field(ge=0, le=0.2)] = 0.0  # the share of the lag closed in a year
    largest_lag: Annotated[float, Field(gt=0)] | None = None  # a larger one pulls no harder
    lag_volatility: Deviation = 0.0  # what a lag of 1 adds to the swing's sd, as a share of it
    level_volatility: Deviation = 0.0  # likewise for a level of 1; one below 0 adds nothing
    levels: tuple[float, ...] = (0.0,)
    level_drifts: tuple[float, ...] = (0.0,)  # added to the drift at `levels`; linear in between
    drift_change_sd: Deviation = 0.0  # of the annual change in the drift, from the jump-off on
    drift_persistence: Persistence = 0.0  # the share of those changes left a year later

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.levels or list(self.levels) != sorted(self.levels):
            raise ValueError("`levels` must rise")
        if len(self.levels) != len(self.level_drifts):
            raise ValueError("`level_drifts` needs one value for each of `levels`")
        return self


class StructuralSpec(Section):
    """transform(index) = line + slow + swing + shock + noise, with priors instead of estimates."""

    mean: float = 0.0  # of the line, in the first year
    mean_sd: Deviation = 0.0
    drift: float = 0.0
    drift_sd: Deviation = 0.0
    slow_persistence: Persistence = 0.0
    slow_sd: Deviation = 0.0
    slow_start_sd: Deviation = 0.0  # on top of its long-run spread
    swing_persistence: Persistence = 0.0
    swing_momentum: Persistence = 0.0
    swing_sd: Deviation = 0.0
    noise_sd: Annotated[float, Field(gt=0)]
    adaptation: Share = 0.0  # how far the swing follows the area's own volatility
    adaptation_limit: Annotated[float, Field(gt=0)] | None = None  # on that, over the spec's
    volatility_spread: Share = 0.0  # of the log of a trajectory's volatility
    outlier: Annotated[float, Field(ge=1)] | None = None  # in standard errors
    shock_years: tuple[int, ...] = ()
    gains: GainsSpec | None = None
    transition: TransitionSpec | None = None
    own_volatility: OwnVolatility | None = None
    crises: Crises | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.own_volatility and (self.gains or self.transition):
            raise ValueError("`own_volatility` cannot go with `gains` or `transition`")
        return self


class IndexSpec(Window):
    """How one index moves: transform(index) = trend + driver + ARIMA noise."""

    process: ProcessName = "random_walk"
    order: Order | Literal["auto"] = "auto"
    drift: bool = False
    centre: Literal["mean", "median"] = "mean"
    estimator: Literal["ml", "conditional", "ols"] = "ml"
    transform: LinkName = "identity"
    bounds: Pair = (0.0, 1.0)
    trend: Literal["none", "linear", "logistic"] = "none"
    cycle: bool = False
    robust: bool = False  # the trend has the least absolute errors, not the least squares
    damping: Share = 1.0
    confidence: Annotated[float, Field(ge=0, lt=1)] = 0.95  # that a logistic trend levels off
    since_turning_point: bool = False
    driver: str | None = None
    volatility_growth: Annotated[float, Field(ge=0)] = 0.0
    parameter_uncertainty: bool | None = None  # None: as the spec says for all indices
    pin: dict[str, float] = Field(default={})
    structural: StructuralSpec | None = None

    @property
    def fixed_order(self) -> Order | None:
        """None where the data choose it."""
        return _ORDERS.get(self.process) if self.order == "auto" else self.order

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.order != "auto" and self.process not in ("arma", "arima"):
            raise ValueError("`order` needs the process arma or arima")
        if self.estimator == "ols" and self.process != "ar1":
            raise ValueError("the estimator ols needs the process ar1")
        if self.estimator == "conditional" and not (self.fixed_order or (0,))[0]:
            raise ValueError("the estimator conditional needs a given order with p of 1 or more")
        if self.drift and self.process not in ("random_walk", "noisy_walk", "arima"):
            raise ValueError("`drift` needs the process random_walk, noisy_walk or arima")
        if self.volatility_growth and (self.trend != "none" or self.cycle or self.driver):
            raise ValueError("`volatility_growth` cannot go with a trend, cycle or driver")
        if self.pin.get("scale", 1) <= 0 or self.pin.get("period", 3) <= 2:
            raise ValueError("a pinned scale must be positive, and a period over two years")
        if self.pin.get("sigma", 0) < 0:
            raise ValueError("a pinned sigma cannot be negative")
        return self

    @model_validator(mode="after")
    def _check_structural(self) -> Self:
        if self.process != "structural":
            return self
        if self.structural is None:
            raise ValueError("the process structural needs the table `structural`")
        if self.trend != "none" or self.cycle or self.driver or self.pin or self.volatility_growth:
            raise ValueError(
                "the process structural takes no trend, cycle, driver, pin or volatility_growth"
            )
        return self
