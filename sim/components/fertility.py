"""Fertility: rates by mother's age, and the children's sex."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.age_models.registry import Task, fit_factors
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Index, Paths
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Group, Surface, half_the_smallest, require_rows, year_ranges
from cohortcast.sim.spec.components.fertility import FertilitySpec, SexRatioSpec

FEWEST_SEX_RATIO_YEARS = 10


@dataclass(frozen=True)
class FertilityPaths:
    first_age: int
    rates: Floats  # [mother's age, child's sex or 1, year, trajectory]
    shares: Floats  # [child's sex, year, trajectory], of the births that the rates give
    negative_rates: Floats  # [trajectory], the number that were raised to zero

    @property
    def tfr(self) -> Floats:
        total: Floats = self.rates.sum(axis=(0, 1))
        return total


@dataclass(frozen=True)
class Fertility:
    factors: Factors
    share_of_boys: Index | float

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> FertilityPaths:
        rates = self.factors.rates(paths, streams, slice(0, horizon))
        negative = _raise_to_zero(rates)
        if isinstance(self.share_of_boys, Index):
            boys = paths[self.share_of_boys.full_name][:horizon]
        else:
            boys = np.full((horizon, 1), self.share_of_boys)
        shares = np.stack([1 - boys, boys], dtype=np.float32)
        if rates.shape[1] > 1:
            shares = np.ones_like(shares)
        return FertilityPaths(int(self.factors.ages[0]), rates, shares, negative)


def _raise_to_zero(rates: Floats) -> Floats:
    """An identity link lets rates go negative. Those become zero, and the TFR is kept."""
    if rates.min() >= 0:
        return np.zeros(rates.shape[-1])
    count: Floats = np.count_nonzero(rates < 0, axis=(0, 1, 2))
    total = rates.sum(axis=0)
    np.maximum(rates, 0, out=rates)
    rates *= np.maximum(total, 0) / np.maximum(rates.sum(axis=0), 1e-30)
    return count


def fit_fertility(spec: FertilitySpec, sex_ratio: SexRatioSpec, past: Observations) -> Fertility:
    area = spec.area or past.geo
    frame = past.read("fertility_rates", area, spec)
    require_rows(frame, "fertility rates by mother's age", area, spec, past.jump_off)
    surface = Surface.from_frame(frame, "asfr")
    if spec.by_child_sex:
        surface = _by_child_sex(
            surface, past.read("fertility_rates_by_sex", area, spec), sex_ratio, past
        )
    surface = surface.folded(*spec.ages)
    if spec.end_volatility is not None:
        surface = _with_steady_ends(surface, spec.end_volatility, past)
    if Link(spec.link).needs_positive:
        surface = surface.with_values(_without_zeros(surface.values, past))
    factors = fit_factors(spec, Task(surface, past))
    if spec.by_child_sex:
        return Fertility(factors, sex_ratio.share_of_boys)
    return Fertility(factors, _share_of_boys(sex_ratio, past))


def _by_child_sex(
    both: Surface, frame: pl.DataFrame, sex_ratio: SexRatioSpec, past: Observations
) -> Surface:
    boys = sex_ratio.share_of_boys
    values = both.values * np.array([1 - boys, boys])[:, None]
    known = np.isin(both.years, frame["year"].to_numpy())
    if known.any():
        values[..., known] = Surface.from_frame(frame, "asfr").in_years(both.years).values
    if split := frame.filter("is_split")["year"].unique().sort().to_list():
        past.note(
            "fertility",
            f"No births by mother's age and child's sex jointly for {year_ranges(split)}: the "
            "rates are split by each year's sex ratio.",
        )
    if not known.all():
        past.note(
            "fertility",
            f"No births by sex for {year_ranges(both.years[~known].tolist())}: the rates are "
            f"split by a fixed sex ratio, with {boys:.2%} boys.",
        )
    return Surface(both.ages, (Group("female"), Group("male")), both.years, values)


def _with_steady_ends(surface: Surface, limit: float, past: Observations) -> Surface:
    """Widen the end groups until the annual changes of their log rates vary by at most `limit`.

    The log of a few births is mostly noise. It would take over the leading components, and a
    random walk would pile it up until mothers of fifty bear as many children as those of thirty.
    """
    rates = surface.values.sum(axis=1)
    peak = int(rates.sum(axis=1).argmax())

    def ages_to_join(from_the_end: Floats) -> int:
        groups = np.log(np.maximum(from_the_end.cumsum(axis=0), 1e-12))
        changes = np.diff(groups, prepend=groups[:, :1])
        is_steady = (changes.std(axis=1) <= limit) & (from_the_end.cumsum(axis=0).min(axis=1) > 0)
        return int(np.argmax([*is_steady[:-1], True]))

    younger, older = ages_to_join(rates[: max(peak, 1)]), ages_to_join(rates[peak:][::-1])
    youngest, oldest = int(surface.ages[younger]), int(surface.ages[-1 - older])
    if younger or older:
        past.note(
            "fertility",
            f"Births are too few for steady rates at the ends, so mothers up to {youngest} and "
            f"from {oldest} are taken as one group each.",
        )
    return surface.folded(youngest, oldest)


def _without_zeros(rates: Floats, past: Observations) -> Floats:
    if not (zeros := int(np.sum(rates <= 0))):
        return rates
    past.note("fertility", f"{zeros} rates of zero get half of their age's smallest other rate.")
    return np.where(rates > 0, rates, half_the_smallest(rates))


def _share_of_boys(spec: SexRatioSpec, past: Observations) -> Index | float:
    if spec.index is None:
        return spec.share_of_boys
    frame = past.read("share_of_boys", window=spec)
    if len(frame) < FEWEST_SEX_RATIO_YEARS:
        past.note(
            "sex_ratio",
            f"Births by sex are loaded for {len(frame)} years, and a fit takes "
            f"{FEWEST_SEX_RATIO_YEARS}: the share of boys is fixed at {spec.share_of_boys:.2%}.",
        )
        return spec.share_of_boys
    shares = frame["share"].to_numpy().astype(float)
    return Index("sex_ratio", "share_of_boys", frame["year"].to_numpy(), shares)
