"""The file format: its tables, its version, and the way from older versions to this one."""

from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast import __version__
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.sql import identifier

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
            f"{path} has the older format {version}. Run `cohortcast refresh` to bring it to "
            f"format {current_version()}. That keeps your data, runs, policies, tables and views."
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


def migrate(connection: DuckDBPyConnection) -> None:
    """Bring the stored tables to the current format, and mark the dbt models as out of date."""
    for version in range(stored_version(connection) or 1, current_version()):
        connection.execute(MIGRATIONS[version])
        _refill_remade_tables(connection)
        connection.execute(f"update meta.format set version = {version + 1}")
        connection.execute("delete from meta.build")


def _refill_remade_tables(connection: DuckDBPyConnection) -> None:
    """A script that makes the table `x` anew leaves its rows in the temporary table `former_x`.

    They go back with any column that the analyst had added.
    """
    sql = "select table_name from duckdb_tables() where temporary and table_name like 'former_%'"
    for (former,) in connection.execute(sql).fetchall():
        table = identifier("main", former.removeprefix("former_"))
        kept, known = connection.table(former), connection.sql(f"from {table}").columns
        for column, kind in zip(kept.columns, kept.types, strict=True):
            if column not in known:
                connection.execute(f"alter table {table} add column {identifier(column)} {kind}")
        connection.execute(f"insert into {table} by name from {former}; drop table {former}")
