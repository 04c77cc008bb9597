"""Fitting and simulating one made-up index."""

import numpy as np

from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.index import IndexSpec


def index(values, name="x", first_year=1900):
    """NaN marks a gap."""
    known = np.isfinite(values)
    return Index("test", name, first_year + np.flatnonzero(known), np.asarray(values)[known])


def fit(values, driven_by=None, notes=None, **spec):
    note = (notes if notes is not None else []).append
    return fit_process(index(values), IndexSpec(**spec), driven_by, note)


def values(process):
    return {name: estimate.value for name, estimate in process.estimates().items()}


def paths(process, years, blocks=16):
    """[year, trajectory]; 16 blocks give a standard deviation to about 1%."""
    streams = [Streams(1, "A", block) for block in range(blocks)]
    return np.hstack([process.simulate(own.normal("x", years), own) for own in streams])


def central_path(process, years, driver=None):
    return process.simulate(np.zeros((years, 1)), Streams(1, "A", 0), driver)[:, 0]


def walk(length, seed=0, drift=0.0, sigma=1.0):
    return np.cumsum(np.random.default_rng(seed).normal(drift, sigma, length))
