"""Mortality whose data or fit cover only a range of ages, and how the others are filled."""

from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np
import polars as pl

from cohortcast.sim.age_models.gapc.likelihood import Fit
from cohortcast.sim.age_models.gapc.model import GapcFactors
from cohortcast.sim.age_models.gapc.options import CLOSING_RATE
from cohortcast.sim.components.mortality import HIGHEST_KANNISTO_RATE, Mortality, fit_mortality
from cohortcast.sim.core.arrays import AGES, BLOCK, OPEN_AGE, SEXES, Floats
from cohortcast.sim.core.factors import Factors, Index, Paths
from cohortcast.sim.core.grid import Labels, grid
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.indices.arima import square_root
from cohortcast.sim.indices.autoregression import fit_autoregression
from cohortcast.sim.indices.base import Process
from cohortcast.sim.spec.schema import MortalityKeys, Spec
from cohortcast.warehouse.errors import UserError

LOGIT = Link("logit")
EDGE_AGES = 3  # whose mean rate the filling of a table starts from


@dataclass(frozen=True)
class FromAge(Mortality):
    """Any model, for data that begin at `first_age`. Younger ages have NaN."""

    first_age: int

    def modelled(self, paths: Paths, streams: Streams, years: slice, from_age: int) -> Floats:
        rates = super().modelled(paths, streams, years, from_age)
        rates[: max(self.first_age - from_age, 0)] = np.nan
        return rates

    def parts(self) -> list[Mortality]:
        return [_at_ages(self, slice(self.first_age, None))]


@dataclass(frozen=True)
class Effects:
    """One group's cohort effects, and the chance in all of its estimates."""

    fit: Fit
    name: str
    cohorts: Process | None  # its years are those of birth
    error_root: Floats | None  # of the estimates' covariance, with parameter uncertainty

    def add_to(
        self, values: Floats, k: Floats, years: range, from_row: int, streams: Streams
    ) -> None:
        """`values` are [age, year, trajectory], and `k` the first period index in those years."""
        structure, errors = self.fit.structure, None
        ages = structure.ages[from_row:]
        if self.error_root is not None:
            normals = streams.normal(f"mortality.{self.name}/estimates", structure.size)
            errors = self.error_root @ normals
            values += self._error(errors, k, years, from_row)
        if self.cohorts:
            first = years[0] - int(ages[-1])
            effects = self._cohort_effects(first, years[-1] - int(ages[0]), errors, streams)
            for own, age in zip(values, ages, strict=True):
                own += effects[years[0] - age - first :][: len(years)]

    def _error(self, errors: Floats, k: Floats, years: range, from_row: int) -> Floats:
        """An error in the ends of a period index moves its start and its drift."""
        structure = self.fit.structure
        a, b, period, _ = structure.parts(errors.astype(np.float32))
        ahead = (np.array(years) - structure.years[-1]) / np.ptp(structure.years)
        moved = period[:, -1:] + ahead[:, None] * (period[:, -1:] - period[:, :1])
        loadings = structure.loadings(self.fit.parameters)[from_row:]
        error: Floats = np.tensordot(loadings.astype(np.float32), moved.astype(np.float32), axes=1)
        if len(a):
            error += a[from_row:, None]
        if len(b):
            error += b[from_row:, None] * k
        return error

    def _cohort_effects(
        self, first: int, last: int, errors: Floats | None, streams: Streams
    ) -> Floats:
        """[cohort, trajectory] for those born from `first` to at least `last`."""
        process, born = self.cohorts, self.fit.structure.cohorts
        assert process is not None
        start, count = min(first, int(born[0])), max(last - process.last_year, 1)
        shocks = streams.normal(process.index.full_name, count)
        effects = np.concatenate([process.history(start), process.simulate(shocks, streams)])
        if errors is not None:
            own = self.fit.structure.parts(errors).g
            cohorts = start + np.arange(len(effects))
            shift = own[np.searchsorted(born, cohorts).clip(max=len(born) - 1)]
            ahead = np.maximum(cohorts - born[-1], 0)[:, None]
            if process.spec.drift:
                shift += ahead * (own[-1] - own[0]) / np.ptp(born)
            effects += shift
        return effects[first - start :].astype(np.float32)


@dataclass(frozen=True)
class FittedRange(Mortality):
    """The age model `gapc` at its ages, closed above them, with another model below."""

    jump_off: int
    effects: tuple[Effects, ...]  # by group
    younger: FromAge | None
    closing_rate: float

    def modelled(self, paths: Paths, streams: Streams, years: slice, from_age: int) -> Floats:
        first, last = (int(age) for age in self.factors.ages[[0, -1]])
        start = min(from_age, last)
        shape = len(AGES) - start, len(self.effects), years.stop - years.start, BLOCK
        rates, young = np.empty(shape, np.float32), max(first - start, 0)
        if young and self.younger:
            rates[:young] = self.younger.modelled(paths, streams, years, start)[:young]
        else:
            rates[:young] = np.nan
        self._fitted(rates[young : last + 1 - start], paths, streams, years)
        close(rates[last - start :], self.closing_rate)
        return rates[from_age - start :]

    def parts(self) -> list[Mortality]:
        if not self.younger:
            return [self]
        return [self, _at_ages(self.younger, slice(self.younger.first_age, self.factors.ages[0]))]

    def _fitted(self, rates: Floats, paths: Paths, streams: Streams, years: slice) -> None:
        """Fills in the oldest fitted ages, as many as `rates` has."""
        factors = self.factors
        from_row, regressors = len(factors.ages) - len(rates), factors.regressors(paths, years)
        rates[:] = np.tensordot(factors.coefficients[from_row:].astype(np.float32), regressors, 1)
        calendar = range(self.jump_off + years.start, self.jump_off + years.stop)
        for at, effects in enumerate(self.effects):
            k = regressors[1 + at * effects.fit.structure.terms]
            effects.add_to(rates[:, at], k, calendar, from_row, streams)
        factors.link.invert_in_place(rates)
        if factors.link.name == "logit":  # from q to m, as the life table has them
            rates /= 1 - rates / 2


def close(rates: Floats, closing_rate: float) -> None:
    """Fills in all ages but the first, on a line through the logits that ends at `closing_rate`."""
    if len(rates) == 1:
        return
    with np.errstate(divide="ignore"):
        start = LOGIT.apply(np.minimum(rates[0], HIGHEST_KANNISTO_RATE))
    rise = np.maximum(float(LOGIT.apply(np.array(closing_rate))) - start, 0) / (len(rates) - 1)
    odds, factor = np.exp(start), np.exp(rise)
    for older in rates[1:]:
        odds *= factor
        np.divide(odds, 1 + odds, out=older)


def with_all_ages(frame: pl.DataFrame) -> pl.DataFrame:
    """Death rates with stand-ins at the ages not loaded. They have no exposure and no source."""
    if len(frame) == len(AGES) * frame.n_unique(["year", "sex"]):
        return frame
    surface = Surface.from_frame(frame, "rate")
    rates = np.full((len(AGES), *surface.values.shape[1:]), np.nan)
    rates[surface.ages] = surface.values
    for sex, year in zip(*np.nonzero(np.isnan(rates).any(axis=0)), strict=True):
        own = rates[:, sex, year]
        loaded = np.flatnonzero(np.isfinite(own))
        top = np.full((len(AGES) - loaded[-1], 1), max(own[loaded[-EDGE_AGES:]].mean(), 1e-4))
        close(top, CLOSING_RATE)
        own[loaded[-1] + 1 :] = top[1:, 0]
        own[: loaded[0]] = max(own[loaded[:EDGE_AGES]].mean(), 1e-5)
        own[:] = np.interp(AGES, AGES[np.isfinite(own)], own[np.isfinite(own)])
    sexes = [group.sex for group in surface.groups]
    axes: dict[str, Labels] = {"age": AGES, "sex": sexes, "year": surface.years}
    filled = grid(axes, {"rate": rates}).join(frame, on=["age", "sex", "year"], how="anti")
    filled = filled.with_columns(deaths=0, exposure=0).cast({pl.Float64: pl.Float32})
    whole = pl.concat([frame, filled], how="diagonal_relaxed").cast(frame.schema)
    return whole.sort("year", "sex", "age")


def fit_all_ages(spec: Spec, past: Observations) -> Mortality:
    """The spec's mortality, joined to what it takes at the other ages."""
    mortality, first_age = fit_mortality(spec.mortality, past), _first_loaded_age(spec, past)
    factors, own = mortality.factors, spec.mortality
    if len(factors.groups) == 1 and not own.unisex:
        own = _for_one_sex(own, factors)
    if not isinstance(factors, GapcFactors):
        return FromAge(factors, own, first_age) if first_age else replace(mortality, spec=own)
    first, last = factors.ages[[0, -1]]
    younger = None
    if first > first_age and spec.young_mortality:
        young = spec.young_mortality.model_copy(update=_shared_keys(spec))
        fitted = fit_mortality(young, past).factors
        young = _for_one_sex(young, fitted) if len(fitted.groups) == 1 else young
        younger = FromAge(fitted, young, first_age)
        past.note("mortality", f"Ages under {first} follow young_mortality.", routine=True)
    elif first and not spec.only:
        raise UserError(
            f"The model's mortality begins at age {first}, and a population needs all ages. Add "
            'the section [young_mortality] with extends = "default" to the spec.'
        )
    if last < OPEN_AGE:
        end = f"{spec.mortality.closing_rate:g} at {OPEN_AGE}"
        text = f"Death rates above age {last} rise on a logistic curve to {end}."
        past.note("mortality", text, routine=True)
    effects = tuple(
        _effects(fit, group.label("cohort"), spec, past)
        for group, fit in zip(factors.groups, factors.fits, strict=True)
    )
    return FittedRange(factors, own, past.jump_off, effects, younger, own.closing_rate)


def _for_one_sex(spec: MortalityKeys, factors: Factors) -> MortalityKeys:
    """Without what it says of the other sex's indices, and of the gap between them."""
    names = {index.name for index in factors.indices}
    kept = {
        name: own
        for name, own in spec.indices.items()
        if name in names or name.rpartition("_")[2] not in ("gap", *SEXES)
    }
    return spec.model_copy(update={"indices": kept})


def _shared_keys(spec: Spec) -> dict[str, object]:
    """The young are those of the same area and sexes, and their data end with the others'."""
    return {key: getattr(spec.mortality, key) for key in ("area", "unisex", "last_year")}


def _first_loaded_age(spec: Spec, past: Observations) -> int:
    if not spec.only or spec.mortality.rates != "period":
        return 0
    frame = past.read("mortality_rates", spec.mortality.area, spec.mortality)
    loaded = frame.filter(pl.col("source").is_not_null(), pl.col("year") == pl.col("year").max())
    ages = loaded.group_by("sex").agg(first=pl.min("age"), last=pl.max("age"))
    first, last = max(ages["first"]), min(ages["last"])
    if first or last < OPEN_AGE:
        past.note(
            "mortality",
            f"Deaths and exposures are loaded for the ages {first}-{last} only. "
            + "Younger ages have no forecast. " * bool(first)
            + "Older ages are extrapolated." * (last < OPEN_AGE),
        )
    return int(first)


def _effects(fit: Fit, name: str, spec: Spec, past: Observations) -> Effects:
    def is_uncertain(own: bool | None) -> bool:
        return spec.parameter_uncertainty if own is None else own

    process = None
    if own := fit.structure.options.cohort_effect:
        index = Index(
            "mortality", name, fit.structure.cohorts, fit.structure.parts(fit.parameters).g
        )
        own = own.model_copy(
            update={"parameter_uncertainty": is_uncertain(own.parameter_uncertainty)}
        )
        process = fit_autoregression(index, own, partial(past.note, "mortality"))
    root = None
    if is_uncertain(spec.mortality.index.parameter_uncertainty):
        root = square_root(fit.covariance())
    return Effects(fit, name, process, root)


def _at_ages(mortality: Mortality, rows: slice) -> Mortality:
    """To describe the fit by, not to simulate."""
    plain = Factors(**{own.name: getattr(mortality.factors, own.name) for own in fields(Factors)})
    names = "ages", "level", "loadings", "residuals", "noise"
    cut = {name: own[rows] for name in names if (own := getattr(plain, name)) is not None}
    return Mortality(replace(plain, **cut), mortality.spec)
