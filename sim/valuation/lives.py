"""A fund as the few kinds of lives that it has, with what each is paid in each year.

Members of one sex and age share their survival, so the work does not grow with their number.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import MALE, SEXES, Floats, Ints

CLASSES_AT_ONCE = 10_000
TERMS = ("kind", "wait", "indexation", "partner_share")


@dataclass(frozen=True)
class Lives:
    """Members and partners by sex and age at the jump-off, the youngest first."""

    ages: Ints
    sexes: Ints
    partners: Ints  # the kind of each kind's partner, if it has one
    groups: pl.DataFrame  # the members, with their `kind` and the years that they still `wait`

    @classmethod
    def of(cls, members: pl.DataFrame, jump_off: int, age_gap: int) -> "Lives":
        """A partner is of the other sex, and the man is `age_gap` years older."""
        ages = jump_off - members["birth_year"].to_numpy().astype(int)
        sexes = (members["sex"] == SEXES[MALE]).to_numpy().astype(int)
        own = 2 * ages + sexes
        other = 2 * np.maximum(ages + np.where(sexes == MALE, -age_gap, age_gap), 0) + 1 - sexes
        has_partner = members["partner_share"].to_numpy() > 0
        kinds = np.union1d(own, other[has_partner])
        kind, partners = np.searchsorted(kinds, own), np.arange(len(kinds))
        partners[kind[has_partner]] = np.searchsorted(kinds, other[has_partner])
        wait = (pl.col("start_age") + pl.col("birth_year") - jump_off).fill_null(0)
        return cls(kinds // 2, kinds % 2, partners, members.with_columns(kind=kind, wait=wait))

    def classes(self) -> Iterator[pl.DataFrame]:
        """The groups that differ only in the size of their pensions, joined; some at a time."""
        sums = self.groups.group_by(TERMS, maintain_order=True).agg(pl.sum("pensions", "squares"))
        return sums.iter_slices(CLASSES_AT_ONCE)

    def payments(self, years: int) -> Floats:
        """[2, kind, year]: while all members of a kind live, and while only their partners do."""
        totals = np.zeros((2, len(self.ages), years))
        for classes in self.classes():
            amounts = unit_payments(classes, years) * classes["pensions"].to_numpy()[:, None]
            totals += (np.arange(len(self.ages))[:, None] == classes["kind"].to_numpy()) @ amounts
        return totals


def unit_payments(rows: pl.DataFrame, years: int) -> Floats:
    """[2, row, year]: to a member with a pension of 1, and to the partner who survives."""
    wait, indexation, share = (rows[name].to_numpy()[:, None] for name in TERMS[1:])
    indexed = np.exp(np.log1p(indexation) * np.arange(years))
    return np.stack([indexed * (np.arange(years) >= wait), indexed * share])
