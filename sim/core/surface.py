"""Observed rates as a dense array."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Window
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import command


class Group(NamedTuple):
    """What tells cells of the same age apart."""

    sex: str = "all"
    nationality: str = "all"
    flow: str = "net"

    def label(self, stem: str) -> str:
        """The name of an index that belongs to this group alone, such as `k_male`."""
        parts = [stem if self.flow == "net" else self.flow, self.nationality, self.sex]
        return "_".join(part for part in parts if part != "all")


@dataclass(frozen=True)
class Surface:
    ages: Ints
    groups: tuple[Group, ...]
    years: Ints  # rising, possibly with gaps
    values: Floats  # [age, group, year]

    @classmethod
    def from_frame(cls, frame: pl.DataFrame, column: str) -> "Surface":
        """Cells without a row, or with NULL, are NaN."""
        frame = frame.with_columns(
            pl.lit(default).alias(name)
            for name, default in Group._field_defaults.items()
            if name not in frame.columns
        )
        groups = frame.select(Group._fields).unique().sort(Group._fields).with_row_index("group")
        frame = frame.join(groups, on=Group._fields)
        ages, age_at = np.unique(frame["age"].to_numpy(), return_inverse=True)
        years, year_at = np.unique(frame["year"].to_numpy(), return_inverse=True)
        values = np.full((len(ages), len(groups), len(years)), np.nan)
        values[age_at, frame["group"].to_numpy(), year_at] = frame[column].to_numpy()
        return cls(ages, tuple(Group(*row) for row in groups.drop("group").rows()), years, values)

    def with_values(self, values: Floats) -> "Surface":
        return replace(self, values=values)

    def in_years(self, years: Ints) -> "Surface":
        kept = np.isin(self.years, years)
        return replace(self, years=self.years[kept], values=self.values[..., kept])

    def folded(self, youngest: int, oldest: int) -> "Surface":
        """Ages outside the range are added to its ends, so that the total is kept."""
        kept = (self.ages >= youngest) & (self.ages <= oldest)
        values = self.values[kept]
        values[0] += self.values[self.ages < youngest].sum(axis=0)
        values[-1] += self.values[self.ages > oldest].sum(axis=0)
        return replace(self, ages=self.ages[kept], values=values)

    def summed_over_sexes(self) -> "Surface":
        groups = tuple(dict.fromkeys(group._replace(sex="all") for group in self.groups))
        member = [[own._replace(sex="all") == group for own in self.groups] for group in groups]
        values = np.stack([self.values[:, members].sum(axis=1) for members in member], axis=1)
        return replace(self, groups=groups, values=values)


def half_the_smallest(rates: Floats) -> Floats:
    """Half of each age's smallest positive rate, or of the smallest of all where it has none."""
    smallest: Floats = np.where(rates > 0, rates, np.inf).min(axis=(1, 2), keepdims=True)
    smallest[np.isinf(smallest)] = smallest.min()
    return smallest / 2


def require_rows(frame: pl.DataFrame, what: str, geo: str, window: Window, jump_off: int) -> None:
    if not frame.is_empty():
        return
    last = min(window.last_year or jump_off, jump_off - 1)
    years = f"in {window.first_year}-{last}" if window.first_year else f"up to {last}"
    raise UserError(
        f"{geo} has no {what} {years}. Load them with {command('refresh')}, or choose another "
        f"jump-off or model; {command('status')} shows what is loaded."
    )


def note_shorter_window(past: Observations, component: str, years: Ints, window: Window) -> None:
    first, last = int(years[0]), int(years[-1])
    if window.first_year is not None and window.window is None and first > window.first_year:
        past.note(component, f"The data start in {first}, not {window.first_year} as in the spec.")
    if missing := sorted(set(range(first, last)) - set(years.tolist())):
        past.note(component, f"The fit has no usable data for {year_ranges(missing)}.")


def year_ranges(years: list[int]) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
