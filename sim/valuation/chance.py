"""The chance in who dies when, which a fund bears even if it knows the death rates."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import BLOCK, Floats
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.valuation.lives import Lives, unit_payments

LIVES_DRAWN = 200  # one by one; the sum of the others is near enough to a normal


@dataclass(frozen=True)
class Chance:
    """How far the present value departs from its mean, at one life table and one yield curve."""

    dead: Floats  # [2, life, year]: the chance that a member, or the partner, has died by then
    paid: Floats  # [2, life, count]: the value of each one's first so many payments
    mean: float  # of those lives' values together
    deviation: float  # of the other lives'

    @classmethod
    def of(cls, lives: Lives, survival: Floats, discounts: Floats) -> "Chance":
        """`survival` is [kind, year]."""

        def terms(rows: pl.DataFrame) -> tuple[Floats, Floats]:
            kinds = rows["kind"].to_numpy()
            alive = np.stack([survival[kinds], survival[lives.partners[kinds]]])
            return unit_payments(rows, len(discounts)) * discounts, alive

        variance = sum(
            moments(*terms(rows))[1] @ rows["squares"].to_numpy() for rows in lives.classes()
        )
        largest = _largest(lives.groups)
        payments, alive = terms(largest)
        payments = payments * largest["pension"].to_numpy()[:, None]
        means, variances = moments(payments, alive)
        paid = np.pad(payments.cumsum(axis=-1), ((0, 0), (0, 0), (1, 0)))
        return cls(1 - alive, paid, means.sum(), np.sqrt(max(variance - variances.sum(), 0)))

    def draw(self, streams: Streams) -> Floats:
        """[trajectory]. Each life's draws cover its distribution evenly within the block."""
        if streams.is_central:
            return np.zeros(BLOCK)
        _, lives, years = self.dead.shape
        generator, life = streams.generator("valuation/deaths"), np.arange(lives)[:, None]

        def payments_lived(dead: Floats) -> Floats:
            strata = (np.arange(BLOCK) + generator.random((lives, BLOCK))) / BLOCK
            counts = np.searchsorted((life + dead).ravel(), life + strata, "right") - life * years
            return generator.permuted(counts, axis=1)

        member = payments_lived(self.dead[0])
        values = self.paid[0][life, member].sum(axis=0)
        if (widowed := self.paid[1]).any():
            partner = np.maximum(payments_lived(self.dead[1]), member)
            values += (widowed[life, partner] - widowed[life, member]).sum(axis=0)
        return np.asarray(values - self.mean + self.deviation * streams.normal("valuation/others"))


def moments(payments: Floats, alive: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of each row's value, from discounted payments [2, row, year]."""
    (own, widowed), (member, partner) = payments, alive
    expected = own * member + widowed * partner * (1 - member)

    def before_and_after(values: Floats) -> Floats:
        """A pair of different years counts twice in a square."""
        return np.asarray(2 * values.cumsum(axis=1) - values)

    to_member = before_and_after(own)
    to_either = before_and_after(own * member + widowed * (1 - member))
    squares = own * member * to_member + widowed * partner * (to_either - member * to_member)
    mean = expected.sum(axis=1)
    return mean, squares.sum(axis=1) - mean**2


def _largest(groups: pl.DataFrame) -> pl.DataFrame:
    """A row for each of the lives with the largest pensions, each at its group's typical one."""
    members = pl.col("members")
    ranked = (
        groups.filter(members >= 1)
        .with_columns(pension=(pl.col("squares") / members).sqrt())
        .sort("pension", descending=True, maintain_order=True)
        .head(LIVES_DRAWN)
    )
    counts = ranked["members"].clip(upper_bound=LIVES_DRAWN).to_numpy().astype(int)
    return ranked[np.repeat(np.arange(len(ranked)), counts)[:LIVES_DRAWN]]
