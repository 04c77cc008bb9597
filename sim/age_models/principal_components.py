"""The principal components of all groups' rates together."""

from collections.abc import Sequence

import numpy as np

from cohortcast.sim.age_models.linear import LinearModel, Split, Term
from cohortcast.sim.age_models.registry import Task
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.section import Section, Years
from cohortcast.sim.spec.components.base import Conditions
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting


class Options(Section):
    components: Years = 2  # the leading ones


class PrincipalComponents(LinearModel[Options]):
    name = "principal_components"
    options_type = Options

    def split(self, values: Floats, task: Task) -> Split:
        level, terms = principal_components(values, self.options.components)
        if not terms:
            component = self.spec.component
            raise UserError(
                f"The {component} data of {task.past.geo} are the same in every year, so they "
                "have no principal components. Choose another age model with "
                f"{setting(f'{component}.age_model', 'NAME')}."
            )
        return level, terms

    def conditions(self, indices: Sequence[IndexSpec]) -> Conditions:
        return dict.fromkeys(("start", "noise"), (False, "an age model that leaves residuals"))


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
