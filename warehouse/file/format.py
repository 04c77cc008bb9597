"""The file format: its tables, its version, and the way from older versions to this one."""

from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast import __version__
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.remade_tables import refilling
from cohortcast.warehouse.notation import command, option

SCHEMA_FOLDER = Path(__file__).with_name("schema")
SCHEMAS = {"backtest", "internal", "meta", "raw", "reference", "sim", "staging"}


def _scripts(folder: Path) -> str:
    return "\n".join(script.read_text(encoding="utf-8") for script in sorted(folder.glob("*.sql")))


# MIGRATIONS[n] turns format n into format n + 1, with the scripts in migrations/<n + 1>.
MIGRATIONS = {
    int(folder.name) - 1: _scripts(folder) for folder in Path(__file__).parent.glob("migrations/*/")
}


def current_version() -> int:
    return len(MIGRATIONS) + 1


def create(connection: DuckDBPyConnection) -> None:
    """Lay out an empty database in the current format."""
    connection.execute(_scripts(SCHEMA_FOLDER))
    connection.execute(f"insert into meta.format values ({current_version()})")


def check(connection: DuckDBPyConnection, path: Path, *, allow_older: bool) -> None:
    """Refuse a file that is not ours, or whose format this program cannot use."""
    version = stored_version(connection)
    if version is None:
        raise UserError(
            f"{path} is a DuckDB file, but not a cohortcast warehouse. It was left untouched. "
            "Name another file with --db."
        )
    if version > current_version():
        raise UserError(
            f"{path} has format {version}, from a newer cohortcast: version {__version__} knows "
            f"formats up to {current_version()}. It was left untouched. Upgrade cohortcast."
        )
    if version < current_version() and not allow_older:
        raise UserError(
            f"{path} has the older format {version}. Run {command('refresh')} on that file to "
            f"bring it to format {current_version()}. That keeps your data, runs, policies, tables "
            "and views, but older versions of cohortcast can then no longer open it."
        )


def stored_version(connection: DuckDBPyConnection) -> int | None:
    """The format of an open file, or None if it is not a warehouse."""
    try:
        rows = connection.execute("select version from meta.format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    match rows:
        case [(int(version),)] if version >= 1:
            return version
    return None


def migrate(connection: DuckDBPyConnection) -> bool:
    """Bring the stored tables to the current format, and say whether they had an older one.

    The dbt models are then marked as out of date.
    """
    versions = range(stored_version(connection) or 1, current_version())
    for version in versions:
        try:
            with refilling(connection):
                connection.execute(MIGRATIONS[version])
        except (
            duckdb.ProgrammingError,
            duckdb.IntegrityError,
            duckdb.DependencyException,
        ) as error:
            raise UserError(
                f"The warehouse was left as it was, because something of yours stands in the way "
                f"of format {version + 1}. Rename or drop it with {command('query')} and "
                f"{option('write', True)}, and refresh again. DuckDB says: {error}"
            ) from None
        connection.execute(f"update meta.format set version = {version + 1}")
        connection.execute("delete from meta.build")
    return bool(versions)
