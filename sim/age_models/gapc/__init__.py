"""The generalised age-period-cohort models. docs/methods/actuarial-models.md explains them."""

from cohortcast.sim.age_models.gapc.model import Gapc

__all__ = ["Gapc"]
