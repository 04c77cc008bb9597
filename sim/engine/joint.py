"""Random walks whose shocks are correlated have errors in their drifts that are so too."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.engine.shocks import Shocks
from cohortcast.sim.indices.base import Process
from cohortcast.sim.indices.process import ArimaProcess
from cohortcast.sim.spec.schema import ShocksSpec


@dataclass(frozen=True)
class JointWalk(ArimaProcess):
    weights: dict[str, float]  # of each walk's own normal draws in this one's

    def _drawn_arima(self, streams: Streams) -> Floats:
        count = len(self.arima.parameters)
        own = np.stack([streams.normal(f"{name}/parameters", count) for name in self.weights])
        return self.arima.draw_parameters(np.tensordot(list(self.weights.values()), own, axes=1))


def with_joint_drifts(
    processes: dict[str, Process], shocks: Shocks, spec: ShocksSpec
) -> dict[str, Process]:
    if spec.correlation != "mortality":
        return processes
    walks = {
        name: own
        for name, own in processes.items()
        if name.startswith("mortality.") and own.spec.process == "random_walk" and own.index.leading
    }
    at = [shocks.names.index(name) for name in walks]
    root = np.linalg.cholesky(shocks.correlation[np.ix_(at, at)])
    return processes | {
        name: JointWalk(**vars(own), weights=dict(zip(walks, row.tolist(), strict=True)))
        for (name, own), row in zip(walks.items(), root, strict=True)
    }
