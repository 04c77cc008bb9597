"""Named random streams: what one part of a model draws never depends on another part."""

import hashlib
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import BLOCK, Floats


@dataclass(frozen=True)
class Streams:
    """The randomness of one block of trajectories of one area."""

    seed: int
    geo: str
    block: int
    area_correlation: float = 0.0
    is_central: bool = False  # then every normal draw is zero

    def generator(self, name: str, *, shared_by_areas: bool = False) -> np.random.Generator:
        label = name if shared_by_areas else f"{self.geo}/{name}"
        # Python's own hash() differs between processes.
        digest = int.from_bytes(hashlib.sha256(label.encode()).digest()[:16])
        return np.random.Generator(np.random.SFC64([digest, self.block, self.seed]))

    def normal(self, name: str, *shape: int) -> Floats:
        """Standard normals [*shape, trajectory]. Lengthening the first axis keeps the rest."""
        if self.is_central:
            return np.zeros((*shape, BLOCK), np.float32)
        return self.generator(name).standard_normal((*shape, BLOCK), dtype=np.float32)

    def annual_shocks(self, name: str, years_before: int, years: int) -> Floats:
        """Shocks [year, trajectory] from `years_before` the jump-off, fixed per calendar year."""
        ahead = self._partly_shared(name, years)
        if not years_before:
            return ahead
        return np.concatenate([self._partly_shared(f"{name}/gap", years_before)[::-1], ahead])

    def _partly_shared(self, name: str, years: int) -> Floats:
        own = self.normal(name, years)
        if not self.area_correlation or self.is_central:
            return own
        common = self.generator(name, shared_by_areas=True).standard_normal(own.shape, np.float32)
        share = np.float32(self.area_correlation)
        mixed: Floats = np.sqrt(share) * common + np.sqrt(1 - share) * own
        return mixed
