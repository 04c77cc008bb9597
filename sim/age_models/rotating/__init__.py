"""The mortality of `default`. docs/default/mortality.md explains it."""

from cohortcast.sim.age_models.rotating.model import RotatingMortality

__all__ = ["RotatingMortality"]
