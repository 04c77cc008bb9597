"""Fertility: rates by mother's age, and the children's sex."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.age_models.registry import Task, age_model_of, fit_factors
from cohortcast.sim.components.sex_ratio import ReturningShare, fit_returning_share
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors, Index, Paths
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Group, Surface, half_the_smallest, require_rows, year_ranges
from cohortcast.sim.spec.components.fertility import FertilitySpec, SexRatioSpec
from cohortcast.warehouse.notation import option, setting

FEWEST_SEX_RATIO_YEARS = 10
# With more of the rates at these ages at zero, an age has two births a year or fewer.
PRIME_AGES, MOST_ZEROS = (23, 34), 0.1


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
    share_of_boys: Index | ReturningShare | float

    def simulate(self, paths: Paths, streams: Streams, horizon: int) -> FertilityPaths:
        rates = self.factors.rates(paths, streams, slice(0, horizon))
        negative = _raise_to_zero(rates)
        if isinstance(self.share_of_boys, Index):
            boys = paths[self.share_of_boys.full_name][:horizon]
        elif isinstance(self.share_of_boys, ReturningShare):
            boys = self.share_of_boys.simulate(streams, horizon)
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
    surface = _without_gaps(Surface.from_frame(frame, "asfr"), past)
    _check_births(surface, spec, area, past)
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
        return Fertility(factors, sex_ratio.fixed_share)
    return Fertility(factors, _share_of_boys(sex_ratio, past))


def _without_gaps(surface: Surface, past: Observations) -> Surface:
    """An age of which a small area has no women in some year has no rate in that year."""
    if not (is_gap := np.isnan(surface.values)).any():
        return surface
    past.note(
        "fertility",
        f"{is_gap.any(axis=1).sum()} rates are unknown, as of ages without women, and get their "
        "age's mean over the other years.",
        routine=True,
    )
    known = np.nan_to_num(surface.values)
    means = known.sum(axis=-1) / np.maximum((~is_gap).sum(axis=-1), 1)
    return surface.with_values(np.where(is_gap, means[..., None], known))


def _check_births(surface: Surface, spec: FertilitySpec, area: str, past: Observations) -> None:
    years = year_ranges(surface.years.tolist())
    if not surface.values.any():
        past.refuse(
            "fertility",
            f"{area} has no births in {years}, so its fertility cannot be fitted. Load more years, "
            f"or borrow another area's rates with {setting('fertility.area', 'CODE')}.",
        )
    youngest, oldest = PRIME_AGES
    prime = surface.values[(surface.ages >= youngest) & (surface.ages <= oldest)]
    zeros = np.count_nonzero(prime == 0) / max(prime.size, 1)
    model = age_model_of(spec)
    if zeros <= MOST_ZEROS or model.few_births == "modelled":
        return
    text = (
        f"{area} has too few births for the age model {model.name}, which takes chance for a "
        f"pattern: {zeros:.0%} of its rates at ages {youngest}-{oldest} in {years} are zero. The "
        f"model `default` is made for small areas; choose it with {option('model')}."
    )
    if model.few_births == "misleading":
        past.refuse("fertility", text)
    past.note("fertility", text)


def _by_child_sex(
    both: Surface, frame: pl.DataFrame, sex_ratio: SexRatioSpec, past: Observations
) -> Surface:
    boys = sex_ratio.fixed_share
    values = both.values * np.array([1 - boys, boys])[:, None]
    known = np.isin(both.years, frame["year"].to_numpy())
    if known.any():
        by_sex = _without_gaps(Surface.from_frame(frame, "asfr").in_years(both.years), past)
        values[..., known] = by_sex.values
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


def _share_of_boys(spec: SexRatioSpec, past: Observations) -> Index | ReturningShare | float:
    if spec.index is None:
        return spec.share_of_boys or _observed_share(spec, past)
    frame = past.read("share_of_boys", window=spec)
    if len(frame) < FEWEST_SEX_RATIO_YEARS:
        past.note(
            "sex_ratio",
            f"Births by sex are loaded for {len(frame)} years, and a fit takes "
            f"{FEWEST_SEX_RATIO_YEARS}: the share of boys is fixed at {spec.fixed_share:.2%}.",
        )
        return spec.fixed_share
    shares = frame["share"].to_numpy().astype(float)
    return Index("sex_ratio", "share_of_boys", frame["year"].to_numpy(), shares)


def _observed_share(spec: SexRatioSpec, past: Observations) -> ReturningShare | float:
    if spec.observed is None:
        return spec.fixed_share
    frame = past.read("births_by_sex", window=spec)
    if frame.is_empty():
        text = f"No births by sex are loaded, so {spec.fixed_share:.2%} are taken to be boys."
        past.note("sex_ratio", text, routine=True)
        return spec.fixed_share
    boys, births = (frame[name].to_numpy().astype(float) for name in ("boys", "births"))
    return fit_returning_share(spec.observed, frame["year"].to_numpy(), boys, births, past)
