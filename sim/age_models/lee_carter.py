"""The first singular pair of each group's rates: Lee-Carter, and Li-Lee with a pool of areas."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cohortcast.sim.age_models.linear import LinearModel, Split, Term, by_group
from cohortcast.sim.age_models.registry import Task
from cohortcast.sim.age_models.total import NEEDS_IDENTITY, slopes_on_total
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.section import Section
from cohortcast.sim.spec.components.mortality import MortalitySpec

# Loadings that sum to 1 but whose sizes sum to more than this describe timing, not level.
MOST_SHIFT_PER_CHANGE = 2.0


class Options(Section):
    match: Literal["none", "total", "e0"] = "none"


class LeeCarter(LinearModel[Options]):
    name = "lee_carter"
    options_type = Options

    def split(self, values: Floats, task: Task) -> Split:
        groups = task.rates.groups
        return by_group(groups, (self._split(values[:, at], at, task) for at in range(len(groups))))

    def objection(self) -> str | None:
        spec, match = self.spec, self.options.match
        if match == "total" and spec.link != "identity":
            return NEEDS_IDENTITY
        if match == "e0" and not (isinstance(spec, MortalitySpec) and spec.rates == "period"):
            return "match = 'e0' needs period rates of mortality"
        return None

    def _split(self, values: Floats, group: int, task: Task) -> Split:
        level = values.mean(axis=1)
        term = self._first_factor("k", values, level[:, None], group, task)
        if self.options.match == "total":
            if np.abs(term.loading).sum() > MOST_SHIFT_PER_CHANGE:
                task.past.note(
                    self.spec.component,
                    "The first factor moves rates between ages far more than it changes their "
                    "total, so each age's loading is its regression on the total instead.",
                )
                term = replace(term, loading=slopes_on_total(values))
            level = level - term.loading * level.sum()
            term = replace(term, name="total", index=values.sum(axis=0))
        return level, [term]

    def _first_factor(
        self, name: str, values: Floats, base: Floats, group: int, task: Task
    ) -> Term:
        """The first singular pair of values - base, scaled so that the loadings sum to 1."""
        loadings, strengths, scores = np.linalg.svd(values - base, full_matrices=False)
        scale = loadings[:, 0].sum() or 1.0
        loading, index = loadings[:, 0] / scale, scale * strengths[0] * scores[0]
        share = float(strengths[0] ** 2 / np.sum(strengths**2)) if strengths[0] else 1.0
        if self.options.match == "e0":
            matched = _match_e0(values, base, loading, index, self.link)
            # Loadings of both signs barely move e0, and then only a huge index matches it.
            if matched is None or np.linalg.norm(matched - index) > np.linalg.norm(index):
                label = task.rates.groups[group].label(name)
                task.past.note(
                    self.spec.component,
                    f"No plausible {label} index matches e0, so it is left unadjusted.",
                )
            else:
                index = matched
        return Term(name, loading, index, {"explained_variance": share})


class LiLee(LeeCarter):
    """The pool's Lee-Carter model, and a factor without a level of its own for the area."""

    name = "li_lee"
    components = ("mortality",)
    takes_pool = True

    def _split(self, values: Floats, group: int, task: Task) -> Split:
        assert task.pool is not None
        pooled = self.link.apply(task.pool.values[:, group])
        level = pooled.mean(axis=1)
        common = self._first_factor("common", pooled, level[:, None], group, task)
        fitted = level[:, None] + np.outer(common.loading, common.index)
        return level, [common, self._first_factor("country", values, fitted, group, task)]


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
