"""Migration: net migrants by age reached, sex and nationality."""

from cohortcast.sim.age_models.steady_migration import SteadyMigration
from cohortcast.sim.components.migration_linear import fit_linear, no_migration
from cohortcast.sim.components.migration_paths import AGE_GROUP_STARTS, Migration, MigrationPaths
from cohortcast.sim.components.migration_steady import fit_steady
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.observations import Observations
from cohortcast.sim.spec.components.migration import MigrationSpec

__all__ = ["AGE_GROUP_STARTS", "Migration", "MigrationPaths", "fit_migration"]


def fit_migration(
    spec: MigrationSpec, past: Observations, start: Floats, chance_below: float = 0
) -> Migration:
    """The age model `steady` simulates chance in an area of fewer than `chance_below` people."""
    if spec.data == "none":
        return no_migration()
    if spec.age_model == SteadyMigration.name:
        return fit_steady(spec, past, start, has_chance=spec.noise or start.sum() < chance_below)
    return fit_linear(spec, past, start)
