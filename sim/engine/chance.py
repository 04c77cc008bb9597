"""The chance in who is born and who dies, which matters in a small population."""

import numpy as np

from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import BLOCK, SEXES, Floats
from cohortcast.sim.core.indicators import by_sex
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.engine.given import Given


class Chance:
    """Draws a block's births and deaths, and keeps how far they were from what the rates give."""

    def __init__(self, streams: Streams, survival: Floats, observed: Given) -> None:
        self._streams, self._survival = streams, survival
        self._settled = {name: observed.years(name) for name in ("births", "deaths")}
        ages, _, years, _ = survival.shape
        shape = ages, len(SEXES), years, BLOCK
        self._survived = np.broadcast_to(survival, shape).copy()
        self._birth_ratios = np.ones((years, BLOCK), np.float32)

    def survival(self, ages: slice, year: int, alive: Floats) -> Floats:
        """The share of each cohort that survives. A cohort's size need not be a whole number."""
        if year not in self._settled["deaths"]:
            generator = self._streams.generator(f"chance/deaths/{ages.start}/{year}")
            persons = np.maximum(np.rint(alive), 1)
            risks = np.clip(1 - self._survived[ages, :, year], 0, 1)
            dead = generator.binomial(persons.astype(np.int64), np.nan_to_num(risks))
            self._survived[ages, :, year] = 1 - dead / persons
        return self._survived[ages, :, year]

    def births(self, year: int, expected: Floats) -> Floats:
        """[sex, trajectory]"""
        if year in self._settled["births"]:
            return expected
        generator = self._streams.generator(f"chance/births/{year}")
        born = generator.poisson(np.nan_to_num(expected, posinf=0)).astype(np.float32)
        total = expected.sum(axis=0)
        np.divide(born.sum(axis=0), total, out=self._birth_ratios[year], where=total > 0)
        return born

    def measured(self, indicators: dict[str, Floats]) -> dict[str, Floats]:
        """The TFR and life expectancies as an office would work them out from these events."""
        measured = {"tfr": indicators["tfr"] * self._birth_ratios}
        for age, first in ((0, 0), (RETIREE_AGE, RETIREE_AGE + 1)):
            luck = _years_lived(self._survived[first:]) - _years_lived(self._survival[first:])
            for name, own in by_sex(f"e{age}", luck).items():
                measured[name] = indicators[name] + own
        return measured


def _years_lived(survival: Floats) -> Floats:
    years: Floats = np.zeros_like(survival[0])
    for share in survival[::-1]:
        years += 1
        years *= share
    return years
