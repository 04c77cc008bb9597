"""Keys that a spec sets but that have no effect beside its other keys.

They are reported and not refused, because a spec often inherits them from the one it changes.
"""

from collections.abc import Iterator, Mapping, Sequence

from pydantic import BaseModel

from cohortcast.sim.age_models.registry import age_model_of, age_models
from cohortcast.sim.core.section import Window
from cohortcast.sim.spec.components.base import ComponentSpec, Conditions
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.spec.schema import Spec


def idle_keys(spec: Spec, used: Mapping[str, Sequence[IndexSpec]]) -> Iterator[tuple[str, str]]:
    """The component and a sentence for each. `used` has the specs of each component's indices."""
    for path, section, conditions in _sections(spec, used):
        for key, (acts, need) in conditions.items():
            if not acts and getattr(section, key) != type(section).model_fields[key].default:
                yield path.partition(".")[0], f"{path}.{key} has no effect: it needs {need}."


def _sections(
    spec: Spec, used: Mapping[str, Sequence[IndexSpec]]
) -> Iterator[tuple[str, BaseModel, Conditions]]:
    for name in ("mortality", "fertility", "migration"):
        if not used.get(name):
            continue
        own: ComponentSpec = getattr(spec, name)
        yield name, own, _of_component(own, used[name])
        yield f"{name}.index", own.index, _of_shared(own.index, used[name])
        for label, index in own.indices.items():
            changed = (key for key in _of(index) if getattr(index, key) != getattr(own.index, key))
            yield f"{name}.indices.{label}", index, {key: _of(index)[key] for key in changed}
    fixed = (not spec.fertility.by_child_sex, "fertility.by_child_sex = false")
    is_fitted = bool(spec.sex_ratio.index or spec.sex_ratio.observed)
    fitted = dict.fromkeys(Window.model_fields, (is_fitted, "an index or `observed`"))
    yield "sex_ratio", spec.sex_ratio, {"index": fixed, **fitted}
    if spec.sex_ratio.index:
        yield "sex_ratio.index", spec.sex_ratio.index, _of(spec.sex_ratio.index)
    if spec.economy.enabled:
        index = spec.economy.productivity.index
        yield "economy.productivity.index", index, _of(index)


def _of_shared(shared: IndexSpec, used: Sequence[IndexSpec]) -> Conditions:
    """A key of `index` acts if it does so in any index that has not changed it."""
    conditions = {}
    for key in IndexSpec.model_fields:
        heirs = [_of(index).get(key, (True, "")) for index in used if _keeps(index, shared, key)]
        conditions[key] = max(heirs, default=(False, "an index that `indices` does not set it for"))
    return conditions


def _keeps(index: IndexSpec, shared: IndexSpec, key: str) -> bool:
    if key == "pin":
        return bool(index.pin.items() & shared.pin.items())
    return bool(getattr(index, key) == getattr(shared, key))


def _of_component(spec: ComponentSpec, used: Sequence[IndexSpec]) -> Conditions:
    model = age_model_of(spec)
    owners: dict[str, list[str]] = {}
    for name, other in age_models(spec.component).items():
        for key in other.options_type.model_fields:
            owners.setdefault(key, []).append(name)
    options = {
        key: (model.name in names, f"the age model {' or '.join(names)}")
        for key, names in owners.items()
    }
    return spec.conditions() | options | model.conditions(used)


def _of(spec: IndexSpec) -> Conditions:
    order = spec.fixed_order
    has_trend = spec.trend != "none" or spec.cycle or bool(spec.driver)
    has_own_mean = not (has_trend or "mean" in spec.pin or spec.process == "structural")
    return {
        "bounds": (spec.transform == "logit", "the transform logit"),
        "drift": (order is None or order[1] == 1, "an order with d = 1"),
        "centre": (
            has_own_mean and not spec.drift and (order is None or order[1] == 0),
            "a stationary process without a trend or a pinned mean",
        ),
        "damping": (spec.trend != "none" or spec.cycle, "a trend or a cycle"),
        "robust": (has_trend, "a trend, a cycle or a driver"),
        "confidence": (spec.trend == "logistic", "a logistic trend"),
        "structural": (spec.process == "structural", "the process structural"),
    }
