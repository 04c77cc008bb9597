"""Fertility whose age pattern moves with its level: docs/methods/default/fertility.md."""

from cohortcast.sim.age_models.moving.model import MovingPattern

__all__ = ["MovingPattern"]
