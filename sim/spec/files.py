"""Reading specs: bundled names and files, `extends`, per-area tables and changes."""

import tomllib
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import get_args

from pydantic import BaseModel, ValidationError

from cohortcast.sim.spec.changes import apply_changes
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import Table, option
from cohortcast.warehouse.wording import suggestion

_DATA = Path(__file__).parents[2] / "data"
_ECONOMY = _DATA / "economy.toml"


def bundled_models() -> list[str]:
    return sorted(path.stem for path in (_DATA / "specs").glob("*.toml"))


def model_name(model: str) -> str:
    """What a run calls its model: the bundled name, or the file's name without its folder."""
    if model in bundled_models():
        return model
    path = Path(model)
    return path.name if path.stem in bundled_models() else path.stem


def spec_file(model: str, folder: Path = Path()) -> Path:
    if model in bundled_models():
        return _DATA / "specs" / f"{model}.toml"
    if (folder / model).is_file():
        return (folder / model).resolve()
    raise UserError(
        f"There is no model or spec file {model!r}.{suggestion(model, bundled_models())} "
        f"The bundled models are {', '.join(bundled_models())}."
    )


def load_spec(model: str, geo: str = "", settings: Sequence[Table] = ()) -> Spec:
    """The spec `model` (a bundled name or a file) as it applies to `geo`."""
    problems: list[str] = []
    table = _resolve(spec_file(model), geo, (), problems)
    table = apply_changes(table, settings, problems)
    try:
        spec = Spec.model_validate(table)
    except ValidationError as error:
        problems = [_describe(dict(problem)) for problem in error.errors()]
    if problems:
        raise UserError("\n  ".join([f"The spec {model} is not valid:", *dict.fromkeys(problems)]))
    return spec


def _resolve(path: Path, geo: str, children: tuple[Path, ...], problems: list[str]) -> Table:
    if path in children:
        raise UserError(f"The spec {path.name} extends itself. Remove one `extends`.")

    def parent(name: object) -> Table:
        return _resolve(spec_file(str(name), path.parent), geo, (*children, path), problems)

    changes = _read(path, geo)
    parents = [change.pop("extends") for change in changes if "extends" in change]
    base = parent(parents[-1]) if parents else apply_changes({}, _read(_ECONOMY, geo), problems)
    for change in changes:
        for key, section in change.items():
            if isinstance(section, dict) and "extends" in section:
                other = parent(section.pop("extends"))
                base[key] = other.get(key, other.get(key.removeprefix("young_"), {}))
    return apply_changes(base, changes, problems)


def _read(path: Path, geo: str) -> list[Table]:
    """The file's keys for all areas, and those for `geo`."""
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, OSError) as error:
        raise UserError(f"The spec {path} cannot be read as UTF-8 TOML: {error}") from None
    areas = table.pop("for_area", {})
    if not isinstance(areas, dict) or not isinstance(areas.get(geo, {}), dict):
        raise UserError(f"In {path}, `for_area` must hold a table per area: [for_area.DEU].")
    for name in areas.keys() - {geo}:
        if name.upper() == geo.upper() or known_area(name) == geo:
            raise UserError(f"In {path}, write [for_area.{geo}] instead of [for_area.{name}].")
    return [table, areas.get(geo, {})]


def _describe(problem: Table) -> str:
    # Pydantic also names the members of a union, as in `tuple[int, ...]`.
    location = [str(part) for part in problem["loc"] if "[" not in str(part)]
    key = ".".join(location)
    if problem["type"] == "extra_forbidden":
        valid = _keys_at(location[:-1])
        if location[-1] in valid or key == "for_area":
            return f"{key} works only in a spec file, not in {option('settings')}."
        return f"unknown key {key}." + (
            suggestion(location[-1], valid) or f" Valid here: {', '.join(valid)}."
        )
    if problem["type"] == "missing" and isinstance(problem["loc"][-1], int):
        return f"{'.'.join(location[:-1])} = {problem['input']!r} has too few values."
    if problem["type"] == "missing":
        return f"{key} is missing. Give it, or take it from another spec with `extends`."
    if problem["type"] == "value_error":
        return f"{key}: {problem['ctx']['error']}."
    return f"{key} = {problem['input']!r}: {problem['msg']}.{_as_fraction(problem)}"


def _as_fraction(problem: Table) -> str:
    limit = problem.get("ctx", {}).get("lt") or problem.get("ctx", {}).get("le")
    if limit and limit <= 1 and 1.5 <= problem["input"] < 100 * limit:
        return f" If you mean per cent, write {problem['input'] / 100:g}."
    return ""


def _keys_at(location: Sequence[str]) -> list[str]:
    section: type[BaseModel] = Spec
    for before, part in pairwise(["", *location]):
        if before != "indices":  # else it is the name of an index
            annotation = section.model_fields[part].annotation
            kinds = [annotation, *get_args(annotation)]
            section = next(
                kind
                for kind in (*kinds, *(inner for one in kinds for inner in get_args(one)))
                if isinstance(kind, type) and issubclass(kind, BaseModel)
            )
    return [*section.model_fields, *(["extends"] if len(location) < 2 else [])]
