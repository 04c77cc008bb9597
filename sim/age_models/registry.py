"""What an age model is, and which there are. Every file in this folder may define some."""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, TypeVar

from cohortcast.sim.core.factors import Factors
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.section import Section
from cohortcast.sim.core.surface import Surface, note_shorter_window
from cohortcast.sim.spec.components.base import ComponentSpec, Conditions
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.warehouse.wording import suggestion

Options = TypeVar("Options", bound=Section)

_REGISTERED: list[type["AgeModel[Any]"]] = []


@dataclass(frozen=True)
class Task:
    """What an age model is fitted to."""

    rates: Surface
    past: Observations
    pool: Surface | None = None  # the rates of the spec's pool of areas
    # For a model that `takes_counts`: what is behind `rates`, before the oldest ages are closed.
    exposures: Surface | None = None
    deaths: Surface | None = None


class AgeModel(ABC, Generic[Options]):
    """A way to split rates into a level, loadings and indices. A `name` registers a subclass."""

    name: ClassVar[str]
    components: ClassVar[tuple[str, ...]] = ("mortality", "fertility", "migration")
    # Its fields become keys of those components, and are reported as idle under other age models.
    options_type: ClassVar[type[Section]] = Section
    takes_zeros: ClassVar[bool] = False  # else a log or logit link is spared rates of zero
    takes_pool: ClassVar[bool] = False
    takes_counts: ClassVar[bool] = False
    is_scored_by_age: ClassVar[bool] = False  # in a backtest of a whole population too
    needs_own_past: ClassVar[bool] = True
    # What it makes of the chance in a few births: loadings fitted to noise drive a forecast.
    few_births: ClassVar[Literal["modelled", "jagged", "misleading"]] = "misleading"

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" in vars(cls):
            _REGISTERED.append(cls)

    def __init__(self, spec: Any) -> None:
        self.spec: ComponentSpec = spec
        self.options: Options = spec

    @abstractmethod
    def fit(self, task: Task) -> Factors: ...

    def index_spec(self, name: str) -> IndexSpec:
        """An index such as `k_male` follows `indices.k_male`, else `indices.k`, else `index`."""
        named = self.spec.indices
        return named.get(name) or named.get(name.partition("_")[0]) or self.spec.index

    def objection(self) -> str | None:
        """Why the spec's keys cannot go with this model."""
        return None

    def conditions(self, indices: Sequence[IndexSpec]) -> Conditions:
        """Keys that act only beside certain others, given the processes of the model's indices."""
        return {}


@cache
def age_models(component: str) -> dict[str, type[AgeModel[Any]]]:
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        import_module(f"{__package__}.{module.name}")
    own = (model for model in _REGISTERED if component in model.components)
    return {model.name: model for model in sorted(own, key=lambda model: model.name)}


def options_of(component: str) -> list[type[Section]]:
    """The sections that age models add to a component, in an order that can be inherited."""
    sections = dict.fromkeys(model.options_type for model in age_models(component).values())
    return sorted(sections, key=lambda section: -len(section.__mro__))


def age_model_of(spec: ComponentSpec) -> AgeModel[Any]:
    models = age_models(spec.component)
    if spec.age_model not in models:
        raise ValueError(
            f"there is no age model {spec.age_model!r} for {spec.component}."
            f"{suggestion(spec.age_model, list(models))} There are {', '.join(models)}"
        )
    return models[spec.age_model](spec)


def fit_factors(spec: ComponentSpec, task: Task) -> Factors:
    note_shorter_window(task.past, spec.component, task.rates.years, spec)
    return age_model_of(spec).fit(task)
