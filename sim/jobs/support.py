"""Which bundled models the loaded data support, judged without fitting them."""

from collections.abc import Mapping

from duckdb import DuckDBPyConnection

from cohortcast.sim.age_models.steady_migration import SteadyMigration
from cohortcast.sim.spec.files import bundled_models, load_spec
from cohortcast.sim.spec.schema import Spec
from cohortcast.sim.store.marts import series_lengths

FEWEST_YEARS = 7


def supported_models(connection: DuckDBPyConnection) -> dict[str, list[str]]:
    """For each area with a population to start from, the models whose series are loaded."""
    years = series_lengths(connection)
    geos = sorted(geo for series, geo in years if series == "population")
    return {
        geo: [name for name in bundled_models() if _is_supported(load_spec(name, geo), geo, years)]
        for geo in geos
    }


def _is_supported(spec: Spec, geo: str, years: Mapping[tuple[str, str], int]) -> bool:
    mortality, economy = spec.mortality, spec.economy
    needed: list[tuple[str, str]]
    needed = [(mortality.rates, area) for area in (mortality.area or geo, *mortality.pool)]
    needed.append(("fertility", spec.fertility.area or geo))
    if spec.migration.data != "none" and spec.migration.age_model != SteadyMigration.name:
        needed.append(("migration", spec.migration.area or geo))
    if economy.enabled:
        needed += [("productivity_growth", area) for area in (geo, *economy.productivity.pool)]
        needed += [("real_wage_growth", geo)] * (economy.wages.method == "estimated")
    is_suited = not spec.areas or geo in spec.areas
    return is_suited and all(years.get(series, 0) >= FEWEST_YEARS for series in needed)
