"""The mortality of `default`. docs/methods/default/mortality.md explains it."""

from cohortcast.sim.age_models.rotating.model import RotatingMortality

__all__ = ["RotatingMortality"]
