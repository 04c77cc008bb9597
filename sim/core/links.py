"""Links between a rate and the scale on which it is modelled."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cohortcast.sim.core.arrays import Floats

LinkName = Literal["identity", "log", "logit", "sqrt"]


@dataclass(frozen=True)
class Link:
    name: LinkName = "identity"
    bounds: tuple[float, float] = (0.0, 1.0)  # of the logit

    @property
    def needs_positive(self) -> bool:
        return self.name in ("log", "logit")

    def apply(self, values: Floats) -> Floats:
        lower, upper = self.bounds
        match self.name:
            case "log":
                return np.log(values)
            case "logit":
                return np.log((values - lower) / (upper - values))
            case "sqrt":
                return np.sqrt(values)
            case "identity":
                return values

    def invert_in_place(self, values: Floats) -> Floats:
        lower, upper = self.bounds
        match self.name:
            case "log":
                np.exp(values, out=values)
            case "logit":
                # expit(x) = (1 + tanh(x / 2)) / 2 would lose the small rates to rounding.
                with np.errstate(over="ignore"):
                    np.exp(np.negative(values, out=values), out=values)
                values += 1
                np.divide(upper - lower, values, out=values)
                if lower:
                    values += lower
            case "sqrt":
                np.square(values, out=values)
        return values

    def objection(self, values: Floats) -> str | None:
        """Why the link cannot take these values, if it cannot."""
        lower, upper = self.bounds
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if self.name == "logit" and high >= upper:
            return f"reach {high:.4g}, which is not below the logit's upper bound {upper:.4g}"
        if self.name == "logit" and low <= lower:
            return f"fall to {low:.4g}, which is not above the logit's lower bound {lower:.4g}"
        if (self.name == "log" and low <= 0) or (self.name == "sqrt" and low < 0):
            return f"fall to {low:.4g}, which has no {self.name}"
        return None
