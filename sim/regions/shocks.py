"""How the regions stray from their fitted ways, year by year."""

from typing import NamedTuple

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.regions.cells import AGE_KNOTS
from cohortcast.sim.regions.model import RegionalModel

AGE_PERSISTENCE = 0.9
WIDEST = 1.0  # standard deviation of a logarithm; wider ones would let a village take the pool


class Multipliers(NamedTuple):
    births: Floats  # [trajectory, region]
    deaths: Floats
    arrivals: Floats  # [trajectory, region, knot]


class Shocks:
    """Without a `generator`, every multiplier is 1."""

    def __init__(
        self, model: RegionalModel, trajectories: int, generator: np.random.Generator | None
    ) -> None:
        self._model, self._generator = model, generator
        self._shape = trajectories, len(model.geos)
        self._fertility = model.fertility_error * self._own()
        self._mortality = model.mortality_error * self._own()
        self._passing, self._lasting = np.zeros(self._shape, np.float32), self._alike()
        self._by_age = self._own(len(AGE_KNOTS))

    def next_year(
        self, births: Floats, deaths: Floats, movers: Floats, sizes: Floats
    ) -> Multipliers:
        """The expected counts set the size of chance. `movers` are by knot of age."""
        settings = self._model.settings
        self._fertility *= settings.fertility_persistence
        self._fertility += settings.fertility_volatility * self._alike()
        self._mortality *= settings.mortality_persistence
        self._mortality += settings.mortality_volatility * self._alike()
        self._passing = _carried(self._passing, settings.passing_persistence, self._alike())
        self._lasting = _carried(self._lasting, settings.lasting_persistence, self._alike())
        self._by_age = _carried(self._by_age, AGE_PERSISTENCE, self._own(len(AGE_KNOTS)))

        model, per_mover = self._model, sizes / (movers.sum(axis=-1) + 1)
        passing = settings.passing_shock * model.volatility
        lasting = settings.lasting_shock * model.volatility + settings.spread_shock * model.spread
        by_age = np.minimum(settings.age_shock * model.spread_by_age, WIDEST)
        swing = np.minimum(per_mover * passing, WIDEST) * self._passing
        swing += np.minimum(per_mover * lasting, WIDEST) * self._lasting
        arrivals = swing[..., None] + by_age * self._by_age
        # Chance in who leaves is drawn with chance in who comes, which doubles its variance.
        return Multipliers(
            np.exp(self._fertility + self._chance(births)),
            np.exp(self._mortality + self._chance(deaths)),
            np.exp(arrivals + self._chance(movers / 2)),
        )

    def _chance(self, expected: Floats) -> Floats:
        """The logarithm of a multiplier with the mean and variance of a Poisson count's."""
        variance = np.minimum(np.log1p(1 / (expected + 1e-6)), WIDEST**2)
        drawn: Floats = np.sqrt(variance) * self._own(*expected.shape[2:]) - variance / 2
        return drawn if self._generator else np.zeros_like(drawn)

    def _alike(self) -> Floats:
        traits, shared = self._model.traits, self._model.settings.shared_by_like_regions
        common = self._normal(self._shape[0], traits.shape[1]) @ traits.T
        mixed: Floats = shared**0.5 * common + (1 - shared) ** 0.5 * self._own()
        return mixed

    def _own(self, *more: int) -> Floats:
        return self._normal(*self._shape, *more)

    def _normal(self, *shape: int) -> Floats:
        if self._generator is None:
            return np.zeros(shape, np.float32)
        return self._generator.standard_normal(shape, np.float32)


def _carried(state: Floats, persistence: float, shock: Floats) -> Floats:
    """An autoregression whose variance settles at 1."""
    carried: Floats = persistence * state + (1 - persistence**2) ** 0.5 * shock
    return carried
