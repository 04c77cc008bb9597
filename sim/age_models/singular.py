"""Age models from a singular value decomposition: Lee-Carter, Li-Lee, principal components."""

from dataclasses import replace

import numpy as np

from cohortcast.sim.age_models.base import Problem, Split, Term
from cohortcast.sim.age_models.totals import slopes_on_total
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.links import Link

# Loadings that sum to 1 but whose sizes sum to more than this describe timing, not level.
MOST_SHIFT_PER_CHANGE = 2.0


def principal_components(values: Floats, leading: int) -> Split:
    """All components that have variance, each with its largest loading positive."""
    level = values.mean(axis=-1)
    centred = (values - level[..., None]).reshape(-1, values.shape[-1])
    loadings, strengths, scores = np.linalg.svd(centred, full_matrices=False)
    # Observations are single precision, so anything weaker than this is rounding.
    rounding = 1e-7 * np.linalg.norm(values)
    terms = []
    for at in np.flatnonzero(strengths > rounding):
        loading = loadings[:, at]
        sign = np.sign(loading[np.abs(loading).argmax()])
        share = {"explained_variance": float(strengths[at] ** 2 / np.sum(strengths**2))}
        index = sign * strengths[at] * scores[at]
        shaped = sign * loading.reshape(level.shape)
        terms.append(Term(f"pc{at + 1}", shaped, index, share, leading=bool(at < leading)))
    return level, terms


def lee_carter(problem: Problem) -> Split:
    level = problem.values.mean(axis=1)
    term = _first_factor("k", problem.values, level[:, None], problem)
    if problem.spec.match == "total":
        if np.abs(term.loading).sum() > MOST_SHIFT_PER_CHANGE:
            problem.note(
                "The first factor moves rates between ages far more than it changes their total, "
                "so each age's loading is its regression on the total instead."
            )
            term = replace(term, loading=slopes_on_total(problem.values))
        level = level - term.loading * level.sum()
        term = replace(term, name="total", index=problem.values.sum(axis=0))
    return level, [term]


def li_lee(problem: Problem) -> Split:
    """The pool's Lee-Carter model, and a factor without a level of its own for the area."""
    level = problem.pooled.mean(axis=1)
    common = _first_factor("common", problem.pooled, level[:, None], problem)
    fitted = level[:, None] + np.outer(common.loading, common.index)
    return level, [common, _first_factor("country", problem.values, fitted, problem)]


def _first_factor(name: str, values: Floats, base: Floats, problem: Problem) -> Term:
    """The first singular pair of values - base, scaled so that the loadings sum to 1."""
    loadings, strengths, scores = np.linalg.svd(values - base, full_matrices=False)
    scale = loadings[:, 0].sum() or 1.0
    loading, index = loadings[:, 0] / scale, scale * strengths[0] * scores[0]
    share = float(strengths[0] ** 2 / np.sum(strengths**2)) if strengths[0] else 1.0
    if problem.spec.match == "e0":
        link = Link(problem.spec.link, problem.spec.bounds)
        matched = _match_e0(values, base, loading, index, link)
        # Loadings of both signs barely move e0, and then only a huge index matches it.
        if matched is None or np.linalg.norm(matched - index) > np.linalg.norm(index):
            label = problem.group.label(name)
            problem.note(f"No plausible {label} index matches e0, so it is left unadjusted.")
        else:
            index = matched
    return Term(name, loading, index, {"explained_variance": share})


def _match_e0(
    values: Floats, base: Floats, loading: Floats, index: Floats, link: Link
) -> Floats | None:
    def e0(linked: Floats) -> Floats:
        rates = link.invert_in_place(linked.copy())
        return np.asarray(LifeTable.from_rates(rates[:, None]).expectancy[0, 0])

    target, step = e0(values), 1e-4 / np.abs(loading).max()
    with np.errstate(all="ignore"):
        for _ in range(30):
            fitted = base + np.outer(loading, index)
            miss = e0(fitted) - target
            if np.all(np.abs(miss) < 1e-8):
                return index
            slope = (e0(fitted + step * loading[:, None]) - target - miss) / step
            index = index - miss / slope
    return None
