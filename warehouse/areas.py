"""From what a user calls an area to its `geo` code."""

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.readers.codes import known_area as known_area

# A user's own code beats another area's name or alias.
_MATCHES = """
    with matches as (
        select geo, case
            when geo = $text then 1
            when lower(geo) = lower($text) then 2
            when lower(name) = lower($text) then 3
            when geo in (select geo from reference.area_aliases where alias = lower($text)) then 4
        end as closeness
        from areas
    )
    select geo from matches where closeness = (select min(closeness) from matches) order by geo
"""


def resolve_area(connection: DuckDBPyConnection, text: str) -> str:
    """The loaded area that a code, alias or name (`DEU`, `de`, `DEUTNP`, `Germany`) stands for."""
    matches = [geo for (geo,) in connection.execute(_MATCHES, {"text": text.strip()}).fetchall()]
    if len(matches) == 1:
        return str(matches[0])
    if matches:
        raise UserError(f"The area '{text}' could be {' or '.join(matches)}. Give its code.")
    loaded = loaded_areas(connection)
    raise UserError(
        f"No data are loaded for the area '{text}'. Loaded areas: {', '.join(loaded) or 'none'}. "
        "Choose one of them, or load the area's files with `cohortcast refresh PATH`."
    )


def loaded_areas(connection: DuckDBPyConnection) -> list[str]:
    return [geo for (geo,) in connection.execute("select geo from areas order by geo").fetchall()]


def area_label(name: str, is_synthetic: bool) -> str:
    """An area's name as it is shown: a synthetic one always says so."""
    return f"{name} (synthetic)" if is_synthetic and "synthetic" not in name.lower() else name
