"""The generalised age-period-cohort models of actuaries. docs/actuaries/models.md explains them."""

from cohortcast.sim.age_models.gapc.model import Gapc

__all__ = ["Gapc"]
