"""Applying a file's or a request's changes to an inherited spec, and what is wrong with them.

A merged spec can be valid and still not be what its author meant. Only the changes show that.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from cohortcast.sim.spec.components.base import ComponentSpec
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.spec.schema import FertilityKeys, MigrationKeys, MortalityKeys
from cohortcast.warehouse.notation import UNSET, Table

Key = tuple[str, ...]

_COMPONENTS: dict[str, type[ComponentSpec]] = {
    "mortality": MortalityKeys,
    "fertility": FertilityKeys,
    "migration": MigrationKeys,
}
# These decide what an index measures.
_UNITS = ("age_model", "link", "match", "by_child_sex", "by_nationality", "per_head", "transform")


def apply_changes(base: Table, changes: Sequence[Table], problems: list[str]) -> Table:
    """`base` with each of `changes` in turn. Adds to `problems`."""
    table = base
    changes = [_as_keys_are_now(base, change) for change in changes]
    for change in changes:
        problems.extend(_idle_unsets(table, change))
        table = _merge(table, change)
    given = {key for change in changes for key in _flat(change)}
    problems.extend(_stale_priors(_flat(base), _flat(table), given))
    return table


def _as_keys_are_now(base: Table, change: Table) -> Table:
    """Changes written for the first release's `default` name two keys that it no longer sets."""
    inherited, given = _flat(base), _flat(change)
    shock_years = given.get(("mortality", "index", "structural", "shock_years"))
    if shock_years is not None and ("mortality", "crises", "years") in inherited:
        moved = {"crises": {}, "index": {"structural": {"shock_years": UNSET}}}
        change = _merge(change, {"mortality": moved})
        change["mortality"]["crises"]["years"] = [] if shock_years == UNSET else shock_years
    is_gone = ("fertility", "standard") in inherited
    if is_gone and given.get(("fertility", "shape_years")) == UNSET:
        change = _merge(change, {"fertility": {"shape_years": UNSET}})
    return change


def _merge(base: Table, change: Table) -> Table:
    merged = dict(base)
    for key, value in change.items():
        if value == UNSET:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merge(merged[key] if isinstance(merged.get(key), dict) else {}, value)
        else:
            merged[key] = value
    return merged


def _flat(table: Table, above: Key = ()) -> dict[Key, Any]:
    """Every key at any depth, those of tables included."""
    flat = {}
    for name, value in table.items():
        flat[*above, name] = value
        if isinstance(value, dict):
            flat |= _flat(value, (*above, name))
    return flat


def _idle_unsets(base: Table, change: Table) -> Iterator[str]:
    inherited = _flat(base)
    for key, value in _flat(change).items():
        if value == UNSET and key not in inherited:
            beside = ", ".join(other[-1] for other in inherited if other[:-1] == key[:-1])
            yield (
                f"{'.'.join(key)} cannot be unset, as it is not set. "
                + (f"These are: {beside}." if beside else "Unset it where the spec sets it.")
            )


def _stale_priors(old: dict[Key, Any], new: dict[Key, Any], given: set[Key]) -> Iterator[str]:
    """The priors of a structural process are in the unit of the index they were written for."""
    for name, section in _COMPONENTS.items():
        own = {key: value for key, value in new.items() if key[0] == name}
        priors = [key for key in own if "structural" in key]
        if "structural" not in own.values() or not priors or given.intersection(priors):
            continue
        fields = section.model_fields | IndexSpec.model_fields
        for key in sorted(given):
            if key[0] == name and key[-1] in _UNITS and key[-1] in fields:
                default = fields[key[-1]].default
                if new.get(key, default) != old.get(key, default):
                    yield (
                        f"{'.'.join(key)} changes what the indices measure, so the inherited "
                        f"priors would mislead. Give new ones in {name}.index.structural, choose "
                        f"another {name}.index.process, or start from another model."
                    )
