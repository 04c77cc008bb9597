"""Policies that the table's constraints let pass, though they cannot be what was meant."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_code, resolve_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.wording import suggestion

log = logging.getLogger(__name__)

_IS_BUILT = """
    select count(*) = 2 from information_schema.tables
    where table_schema = 'main' and table_name in ('pension_policies', 'policy_notes')
"""
_ROWS = "select policy, geo, rule, hash(own) from pension_policies as own order by all"
_REMARKS = """
    with remarks as (
        select run, geo, policy, 'no results' as topic, problem as text from policy_problems
        union all
        select run, geo, policy, topic, note from policy_notes
    )
    select policy, text, topic, list(run order by run) filter (run is not null)
    from remarks
    semi join (select unnest($policies) as policy, unnest($areas::varchar[]) as geo) as asked
        on remarks.policy = asked.policy and coalesce(remarks.geo = asked.geo, asked.geo is null)
    group by policy, text, topic order by policy, topic != 'no results', topic, text
"""


def rule_names(connection: DuckDBPyConnection) -> list[str]:
    return [rule for (rule,) in connection.execute("from internal.pension_rules").fetchall()]


def require_rule(connection: DuckDBPyConnection, rule: str) -> None:
    if rule not in (rules := rule_names(connection)):
        raise UserError(
            f"There is no rule {rule!r}.{suggestion(rule, rules)} The rules are {', '.join(rules)}."
        )


def area_of(connection: DuckDBPyConnection, text: str) -> str:
    """A loaded area's code, or else the one that the area would get."""
    try:
        return resolve_area(connection, text)
    except UserError:
        return area_code(text.strip())


def remarks(connection: DuckDBPyConnection, rows: Sequence[tuple[str, str | None]]) -> list[str]:
    """The problems and notes of policies, given by name and area, each once for all its runs."""
    if not rows:
        return []
    policies, areas = map(list, zip(*rows, strict=True))
    found = connection.execute(_REMARKS, {"policies": policies, "areas": areas}).fetchall()
    return [
        f"{policy}{' has no results' * (topic == 'no results')}{_in_runs(runs)}: {text}"
        for policy, text, topic, runs in found
    ]


@contextmanager
def watching_policies(connection: DuckDBPyConnection, sql: str) -> Iterator[None]:
    """Around `sql`: refuses the slips in the policies that it writes, and warns of the remarks."""
    before = _rows(connection) if "pension_policies" in sql.lower() else None
    yield
    if before is None or (after := _rows(connection)) is None:
        return
    names = Counter((policy, geo) for policy, geo, *_ in after.elements())
    written = list(after - before)
    for policy, geo, rule, _ in written:
        require_rule(connection, rule)
        if names[policy, geo] > 1:
            raise UserError(
                f"There is already a policy '{policy}' for every area. Update or delete that row."
            )
        if geo and (code := area_of(connection, geo)) != geo and not _has_run(connection, geo):
            raise UserError(f"The column geo takes a code: for '{geo}', write '{code}'.")
    for remark in remarks(connection, [row[:2] for row in written]):
        log.warning("Warning: %s", remark)


def _rows(connection: DuckDBPyConnection) -> Counter[tuple[Any, ...]] | None:
    """None in a warehouse that lacks the table, or the views that judge its rows."""
    if connection.execute(_IS_BUILT).fetchall() != [(True,)]:
        return None
    return Counter(connection.execute(_ROWS).fetchall())


def _has_run(connection: DuckDBPyConnection, geo: str) -> bool:
    return bool(connection.execute("select run from runs where geo = ?", [geo]).fetchall())


def _in_runs(runs: list[str] | None, most: int = 3) -> str:
    if not runs:
        return ""
    more = f" and {len(runs) - most} more" if len(runs) > most else ""
    return f" in the run{'s' * (len(runs) > 1)} {', '.join(runs[:most])}{more}"
