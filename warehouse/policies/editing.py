"""Writing to pension_policies."""

from collections.abc import Mapping
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import known_area, resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.policies.constraints import explain_refusal
from cohortcast.warehouse.policies.effects import Effect, choose_run, policy_effect
from cohortcast.warehouse.policies.settings import stored_settings
from cohortcast.warehouse.policies.slips import area_of, require_rule
from cohortcast.warehouse.wording import suggestion

# A rule that is one country's law needs no area.
_HOME = "select any_value(geo) from policies where is_bundled and rule = ?"
_DELETE = "delete from pension_policies where policy = ? and geo is not distinct from ?"


def add_policy(
    db: Path,
    name: str,
    rule: str,
    area: str | None,
    settings: Mapping[str, object],
    run: str | None = None,
    *,
    replace: bool = False,
) -> Effect:
    """Store a policy. Its effect is that in `run`, or else in the latest run of its area."""
    name, rule, values = name.strip(), rule.strip().replace("-", "_"), stored_settings(settings)
    with writing(db) as connection:
        require_rule(connection, rule)
        [(home,)] = connection.execute(_HOME, [rule]).fetchall()
        geo = home if area is None else _known_or_loaded(connection, area)
        run = choose_run(connection, run, geo)
        [(replaced,)] = connection.execute(_DELETE, [name, geo]).fetchall()
        if replaced and not replace:
            raise UserError(
                f"There is already a policy '{name}' for {geo or 'every area'}. Give another "
                f"name, or add {option('replace', True)}."
            )
        _insert(connection, {"policy": name, "geo": geo, "rule": rule} | values)
    return policy_effect(db, name, geo, run)


def remove_policy(db: Path, name: str, area: str | None = None) -> str:
    """Remove one of the analyst's rows, and say what has become of the policy."""
    with writing(db) as connection:
        rows = connection.execute(
            "select distinct policy, geo, is_bundled from policies"
        ).fetchall()
        areas = {geo for policy, geo, is_bundled in rows if policy == name and not is_bundled}
        is_bundled = any(policy == name and is_bundled for policy, _, is_bundled in rows)
        if not areas and is_bundled:
            raise UserError(f"The policy '{name}' comes with cohortcast, and cannot be removed.")
        if not areas:
            own = [policy for policy, _, is_bundled in rows if not is_bundled]
            raise UserError(f"There is no policy '{name}'.{suggestion(name, own)}")
        geo = _chosen_area(connection, name, area, areas)
        connection.execute(_DELETE, [name, geo])
    after = " The bundled policy of that name applies again." * is_bundled
    return f"Removed the policy {name} for {geo or 'every area'}.{after}"


def _known_or_loaded(connection: DuckDBPyConnection, area: str) -> str:
    """A policy may come before its area's data, if the area is a known one."""
    if known_area(area.strip()):
        return area_of(connection, area)
    return resolve_area(connection, area)


def _chosen_area(
    connection: DuckDBPyConnection, name: str, area: str | None, areas: set[str | None]
) -> str | None:
    """Without an area, the only row, or else the one for every area."""
    if area is None and len(areas) == 1:
        return next(iter(areas))
    geo = area if area is None or area in areas else area_of(connection, area)
    if geo not in areas:
        listed = ", ".join(sorted(own or "every area" for own in areas))
        raise UserError(f"The policy '{name}' has rows for {listed}. Choose with {option('geo')}.")
    return geo


def _insert(connection: DuckDBPyConnection, row: Mapping[str, object]) -> None:
    columns, marks = ", ".join(row), ", ".join("?" * len(row))
    try:
        connection.execute(
            f"insert into pension_policies ({columns}) values ({marks})", list(row.values())
        )
    except duckdb.ConstraintException as error:
        raise UserError(explain_refusal(error, row) or str(error)) from None
