"""The years that a simulation covers."""

from dataclasses import dataclass

LONGEST_LAG = 10


@dataclass(frozen=True)
class Timeline:
    jump_off: int
    horizon: int
    longest_gap: int  # years between the end of some index's data and the jump-off

    @property
    def lead(self) -> int:
        """Index paths start this long before the jump-off, to span gaps and serve lags."""
        return self.longest_gap + LONGEST_LAG

    @property
    def first_year(self) -> int:
        return self.jump_off - self.lead
