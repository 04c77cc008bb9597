"""Which bundled models the loaded data support, judged without fitting them."""

from collections.abc import Iterable, Mapping

from duckdb import DuckDBPyConnection

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.spec.files import bundled_models, load_spec
from cohortcast.sim.spec.schema import Spec
from cohortcast.sim.store.marts import series_lengths

FEWEST_YEARS = 7

Years = Mapping[tuple[str, str], int]  # by series and area


def supported_models(
    connection: DuckDBPyConnection, geos: Iterable[str], *, mortality_alone: bool = False
) -> dict[str, list[str]]:
    """For each of these areas, the models whose series are loaded."""
    years = series_lengths(connection)
    return {
        geo: [
            name
            for name in bundled_models()
            if (mortality_alone or ("population", geo) in years)
            and _is_supported(load_spec(name, geo), geo, years, mortality_alone=mortality_alone)
        ]
        for geo in geos
    }


def _is_supported(spec: Spec, geo: str, years: Years, *, mortality_alone: bool) -> bool:
    mortality = spec.mortality
    needed: list[tuple[str, str]]
    needed = [(mortality.rates, area) for area in (mortality.area or geo, *mortality.pool)]
    needed += [] if mortality_alone else _beyond_mortality(spec, geo)
    is_suited = not spec.areas or geo in spec.areas
    return is_suited and all(years.get(series, 0) >= FEWEST_YEARS for series in needed)


def _beyond_mortality(spec: Spec, geo: str) -> list[tuple[str, str]]:
    migration, economy = spec.migration, spec.economy
    needed = [("fertility", spec.fertility.area or geo)]
    if migration.data != "none" and age_model_of(migration).needs_own_past:
        needed.append(("migration", migration.area or geo))
    if economy.enabled:
        needed += [("productivity_growth", area) for area in (geo, *economy.productivity.pool)]
        needed += [("real_wage_growth", geo)] * (economy.wages.method == "estimated")
    return needed
