"""Lee-Carter death rates of one sex, 10,000 trajectories x 50 years, against pystmomo.

python benchmarks/lee_carter.py PEER_PYTHON

PEER_PYTHON is an interpreter with pystmomo, which needs an older pandas than ours. Both fit the
same made-up deaths, and only the simulation to one array of all rates is timed, on one thread.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from cohortcast.sim.age_models.registry import Task, fit_factors
from cohortcast.sim.core.arrays import BLOCK
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Group, Surface
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.spec.schema import MortalityKeys

TRAJECTORIES, HORIZON, REPEATS = 10_000, 50, 3
AGES, YEARS = np.arange(101), np.arange(1970, 2020)

PEER = f"""
import sys, timeit, numpy, pystmomo
data = numpy.load(sys.argv[1])
fit = pystmomo.lc().fit(data["deaths"], data["exposures"], ages=data["ages"], years=data["years"])
task = lambda: pystmomo.simulate(fit, nsim={TRAJECTORIES}, h={HORIZON}, seed=1)
print(min(timeit.repeat(task, number=1, repeat={REPEATS})))
"""


def ours(rates: np.ndarray) -> float:
    surface = Surface(AGES, (Group(),), YEARS, rates[:, None])
    past = Observations("X", int(YEARS[-1]) + 1, fetch=None)
    factors = fit_factors(MortalityKeys(), Task(surface, past))
    (index,) = factors.indices
    process = fit_process(index, IndexSpec(drift=True), None, print)
    start = time.perf_counter()
    simulated = np.empty((TRAJECTORIES // BLOCK, len(AGES), 1, HORIZON, BLOCK), np.float32)
    for block in range(len(simulated)):
        streams = Streams(1, "X", block)
        paths = process.simulate(streams.annual_shocks(index.full_name, 0, HORIZON), streams)
        simulated[block] = factors.rates({index.full_name: paths}, streams, slice(0, HORIZON))
    return time.perf_counter() - start


def main(peer_python: str) -> None:
    rng = np.random.default_rng(0)
    exposures = np.full((len(AGES), len(YEARS)), 5e5)
    level = np.log(3e-4 + 3e-5 * np.exp(0.095 * AGES))[:, None]
    deaths = rng.poisson(exposures * np.exp(level + rng.normal(-0.02, 0.02, len(YEARS)).cumsum()))
    with threadpool_limits(1):
        own = min(ours(deaths / exposures) for _ in range(REPEATS))
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data.npz"
        np.savez(data, deaths=deaths.astype(float), exposures=exposures, ages=AGES, years=YEARS)
        peer = float(subprocess.check_output([peer_python, "-c", PEER, data]))
    print(f"cohortcast {own:.2f} s, pystmomo {peer:.2f} s: {peer / own:.1f} times as fast")


if __name__ == "__main__":
    main(sys.argv[1])
