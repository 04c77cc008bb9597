"""What 1 on each later 1 January is worth at the jump-off."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.core.arrays import Floats


@dataclass(frozen=True)
class Curve:
    """Zero rates, compounded yearly. Forward rates are level between maturities and after them."""

    maturities: Floats
    rates: Floats

    @classmethod
    def flat(cls, rate: float) -> "Curve":
        return cls(np.ones(1), np.array([rate]))

    def factors(self, years: int) -> Floats:
        times, knots = np.arange(years), np.array([0, *self.maturities])
        logs = np.array([0, *self.maturities * np.log1p(self.rates)])
        forward = (logs[-1] - logs[-2]) / (knots[-1] - knots[-2])
        beyond = forward * np.maximum(times - knots[-1], 0)
        return np.asarray(np.exp(-np.interp(times, knots, logs) - beyond))

    def note_end(self, years: int, note: Callable[[str], None]) -> None:
        if (last := self.maturities[-1]) < years - 1:
            before, after = self.factors(int(np.ceil(last)) + 2)[-2:]
            note(
                f"The curve ends at {last:g} years. Later payments are discounted at its last "
                f"forward rate, {before / after - 1:.2%}."
            )
