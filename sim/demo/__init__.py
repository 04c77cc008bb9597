"""The synthetic country DEMO and its neighbours, generated from data/demo.toml."""

from cohortcast.sim.demo.files import write_demo_files

__all__ = ["write_demo_files"]
