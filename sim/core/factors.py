"""The form that every age model takes: link(rate) = level + loadings x indices (+ noise)."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Group

Paths = Mapping[str, Floats]  # [year, trajectory] by the index's full name


@dataclass(frozen=True)
class Index:
    component: str
    name: str
    years: Ints
    values: Floats
    # Leading indices have their paths stored and can be correlated with others.
    leading: bool = True
    statistics: Mapping[str, float] = field(default_factory=dict)
    # Of each value, from counting few events. Infinite where the value is only a stand-in.
    sampling_variances: Floats | None = None

    @property
    def full_name(self) -> str:
        return f"{self.component}.{self.name}"


@dataclass(frozen=True)
class Factors:
    component: str
    link: Link
    ages: Ints
    groups: tuple[Group, ...]
    level: Floats  # [age, group]
    loadings: Floats  # [age, group, index]
    indices: tuple[Index, ...]
    residuals: Floats  # [age, group, year], observed less fitted on the link's scale
    years: Ints
    noise: Floats | None = None  # [age, group], a standard deviation
    # [age, group, pattern], if the noise is correlated: each pattern has an independent draw.
    noise_patterns: Floats | None = None

    @property
    def coefficients(self) -> Floats:
        """The level and the loadings as one array [age, group, 1 + index]."""
        return np.concatenate([self.level[..., None], self.loadings], axis=-1)

    def regressors(self, paths: Paths, years: slice) -> Floats:
        """What `coefficients` multiply: [1 + index, year, trajectory]."""
        series = [paths[index.full_name][years] for index in self.indices]
        return np.stack([np.ones_like(series[0]), *series], dtype=np.float32)

    def rates(self, paths: Paths, streams: Streams, years: slice, from_row: int = 0) -> Floats:
        """Simulated rates [age, group, year, trajectory], for the ages from `from_row` on."""
        values = combine(self.coefficients[from_row:], self.regressors(paths, years))
        name = f"{self.component}/{years.start}"
        if (patterns := self.noise_patterns) is not None:
            draws = streams.normal(f"{name}/noise", values.shape[2], patterns.shape[-1])
            values += combine(patterns[from_row:], draws.swapaxes(0, 1))
        elif self.noise is not None:
            add_noise(values, self.noise[from_row:], streams, name)
        return self.link.invert_in_place(values)


def combine(coefficients: Floats, regressors: Floats) -> Floats:
    combined: Floats = np.tensordot(coefficients.astype(np.float32), regressors, axes=1)
    return combined


def add_noise(values: Floats, deviation: Floats, streams: Streams, name: str) -> None:
    """Add independent noise with `deviation` [age, group] to [age, group, year, trajectory]."""
    noise = streams.normal(f"{name}/noise", values.shape[2], *deviation.shape)
    noise *= deviation.astype(np.float32)[..., None]
    values += noise.transpose(1, 2, 0, 3)
