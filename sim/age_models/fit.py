"""Fitting the age model that a spec names."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cohortcast.sim.age_models.base import Problem, Split
from cohortcast.sim.age_models.singular import lee_carter, li_lee, principal_components
from cohortcast.sim.age_models.totals import fixed_profile, regression_on_total, standard_migration
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.surface import Surface, note_shorter_window
from cohortcast.sim.spec.components import ComponentSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

FEWEST_YEARS = 5

_AGE_MODELS: dict[str, Callable[[Problem], Split]] = {
    "lee_carter": lee_carter,
    "li_lee": li_lee,
    "total": regression_on_total,
    "profile": fixed_profile,
}


def fit_factors(
    component: str,
    surface: Surface,
    spec: ComponentSpec,
    past: Observations,
    pool: Surface | None = None,
) -> Factors:
    link = Link(spec.link, spec.bounds)
    _check(component, surface, spec, link, past.geo)
    note_shorter_window(past, component, surface.years, spec)
    values = link.apply(surface.values)
    if spec.age_model == "principal_components":
        level, terms = principal_components(values, spec.components)
    elif spec.age_model == "standard":
        level, terms = standard_migration(values, surface.ages, spec.shape_years)
    else:
        pooled = values if pool is None else link.apply(pool.values)
        note = partial(past.note, component)
        totals = _long_run_totals(surface, spec.long_run_total)
        level, terms = _by_group(
            Problem(values[:, at], pooled[:, at], surface.ages, group, totals[at], spec, note)
            for at, group in enumerate(surface.groups)
        )
    if not terms:
        raise UserError(
            f"The {component} data of {past.geo} are the same in every year, so they have no "
            f"principal components. Choose another age model with "
            f"{setting(f'{component}.age_model', 'NAME')}."
        )
    loadings = np.stack([term.loading for term in terms], axis=-1)
    residuals = values - level[..., None] - loadings @ np.stack([term.index for term in terms])
    if spec.start == "observed":
        level = level + residuals[..., -spec.start_years :].mean(axis=-1)
    indices = tuple(
        Index(component, term.name, surface.years, term.index, term.leading, term.statistics)
        for term in terms
    )
    noise = residuals.std(axis=-1, ddof=1) if spec.noise else None
    return Factors(
        component, link, surface.ages, surface.groups, level, loadings, indices,
        residuals, surface.years, noise,
    )  # fmt: skip


def _check(component: str, surface: Surface, spec: ComponentSpec, link: Link, geo: str) -> None:
    first, last, count = surface.years[0], surface.years[-1], len(surface.years)
    if count < FEWEST_YEARS and (spec.age_model not in ("profile", "standard") or spec.noise):
        raise UserError(
            f"The {component} series of {geo} is too short: {count} year(s), {first}-{last}, "
            f"where the model needs at least {FEWEST_YEARS}. Load more years, or choose a later "
            "jump-off or a longer window."
        )
    if objection := link.objection(surface.values):
        raise UserError(
            f"The {component} rates of {geo} in {first}-{last} {objection}. Widen the bounds with "
            f"{setting(f'{component}.bounds', '[LOWER, UPPER]')}, or leave those years out with "
            f"{setting(f'{component}.first_year', 'YEAR')}."
        )


def _long_run_totals(surface: Surface, wanted: float | None) -> Sequence[float | None]:
    """Each group takes a part of the change from the mean total, in proportion to its size."""
    if wanted is None:
        return [None] * len(surface.groups)
    means = surface.values.sum(axis=0).mean(axis=-1)
    signs = np.array([-1 if group.flow == "emigrants" else 1 for group in surface.groups])
    sizes = np.abs(means) if means.any() else np.ones_like(means)
    return list(means + signs * sizes / sizes.sum() * (wanted - signs @ means))


def _by_group(problems: Iterable[Problem]) -> Split:
    fits = [(problem, _AGE_MODELS[problem.spec.age_model](problem)) for problem in problems]
    terms = [
        replace(
            term,
            name=problem.group.label(term.name),
            loading=np.outer(term.loading, np.arange(len(fits)) == at),
        )
        for at, (problem, (_, own_terms)) in enumerate(fits)
        for term in own_terms
    ]
    return np.stack([level for _, (level, _) in fits], axis=1), terms
