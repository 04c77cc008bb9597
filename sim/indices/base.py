"""What the engine needs of an index's fitted process, whatever its kind."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from cohortcast.sim.core.arrays import BLOCK, Floats, Ints
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.spec.index import IndexSpec

Residuals = Mapping[int, float]  # by year


class Noter(Protocol):
    def __call__(self, text: str, /, *, routine: bool = False) -> None: ...


class Estimate(NamedTuple):
    value: float
    std_error: float | None = None  # None for a pinned or a derived value


@dataclass(frozen=True)
class Process(ABC):
    index: Index
    spec: IndexSpec
    years: Ints  # every year from the first fitted to the last

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    @abstractmethod
    def innovations(self) -> dict[int, float]:
        """The errors of the one-year forecasts, by year."""

    @abstractmethod
    def estimates(self) -> dict[str, Estimate]: ...

    @abstractmethod
    def stationary_series(self) -> Floats:
        """What the diagnostics test; NaN in gaps."""

    @abstractmethod
    def simulate(self, shocks: Floats, streams: Streams, driver: Floats | None = None) -> Floats:
        """Paths [year, trajectory] after `last_year`, given shocks and last year's driver."""

    def drawn(self, streams: Streams) -> dict[str, Floats]:
        """The parameters [trajectory] that `simulate` draws from these streams, by name."""
        return {}

    def history(self, first_year: int) -> Floats:
        """The index [year, trajectory] from `first_year` to `last_year`, gaps interpolated."""
        years = np.arange(first_year, self.last_year + 1)
        values = np.interp(years, self.index.years, self.index.values)
        return np.broadcast_to(values[:, None], (len(years), BLOCK))
