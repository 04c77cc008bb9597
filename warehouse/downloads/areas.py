"""Area names without a warehouse, read from the seeds that the warehouse is built from."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.readers.codes import seed


@dataclass(frozen=True)
class Area:
    geo: str
    name: str
    two_letter_code: str | None

    def __str__(self) -> str:
        return f"{self.name} ({self.geo})"


def find_area(text: str) -> Area:
    """The area that a code, alias or name (`DEU`, `de`, `DEUTNP`, `Germany`) stands for."""
    areas, spelling = _areas_by_spelling(), text.strip().lower()
    if spelling in areas:
        return areas[spelling]
    guesses = [f" Did you mean {areas[near]}?" for near in get_close_matches(spelling, areas, n=1)]
    raise UserError(
        f"The area '{text}' is unknown.{''.join(guesses)} Give an ISO code or an English name."
    )


@cache
def _areas_by_spelling() -> dict[str, Area]:
    aliases = seed("area_aliases")
    short = {geo: alias.upper() for alias, geo in aliases.items() if len(alias) == 2}
    areas = {geo: Area(geo, name, short.get(geo)) for geo, name in seed("area_codes").items()}
    by_name = {area.name.lower(): area for area in areas.values()}
    return {alias: areas[geo] for alias, geo in aliases.items()} | by_name
