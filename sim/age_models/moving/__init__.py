"""Fertility whose age pattern moves with its level. docs/default/fertility.md explains it."""

from cohortcast.sim.age_models.moving.model import MovingPattern

__all__ = ["MovingPattern"]
