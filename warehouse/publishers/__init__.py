"""The publishers whose files are read. Each is a folder here that defines `PUBLISHER`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from types import ModuleType

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.reading.base import Reading
from cohortcast.warehouse.reading.table import Table
from cohortcast.warehouse.reading.workbooks import SheetTable

COMMON_COLUMNS = "file_id integer, area varchar, year integer, series varchar, value double"


@dataclass(frozen=True)
class Publisher:
    name: str
    """Its folder's name, and its code in `source_order`."""
    title: str
    licence: str
    credit: str
    rank: float
    """Its first place in `source_order`. The lowest wins."""
    tables: Mapping[str, str]
    """Its tables in the schema `raw`, each with the columns that it has beyond the common ones."""
    readers: tuple[Callable[[Table], Reading | None], ...]
    """Each returns None for a table that is not in its layouts."""
    reads_in_blocks: bool = False
    """Whether it can take a file that does not fit into memory."""
    join_sheets: Callable[[list[SheetTable]], list[SheetTable]] = list

    def read(self, table: Table) -> Reading | None:
        return next(filter(None, (reader(table) for reader in self.readers)), None)

    @property
    def has_download(self) -> bool:
        return find_spec(f"{__name__}.{self.name}.download") is not None

    def download(self) -> ModuleType:
        """Its `download.py`, imported only now because reading needs no HTTP client."""
        return import_module(f"{__name__}.{self.name}.download")


def publishers() -> list[Publisher]:
    """In the order of their ranks."""
    folders = (module.name for module in iter_modules(__path__) if module.ispkg)
    found = (import_module(f"{__name__}.{name}").PUBLISHER for name in folders)
    return sorted(found, key=lambda publisher: publisher.rank)


def register(connection: DuckDBPyConnection) -> None:
    """Gives each publisher its tables and its credit, and a new one its rank."""
    known = {name for (name,) in connection.execute("select source from raw.publishers").fetchall()}
    connection.execute("delete from raw.publishers")
    for publisher in publishers():
        _lay_out(connection, publisher)
        record = [publisher.name, publisher.title, publisher.licence, publisher.credit]
        connection.execute("insert into raw.publishers values (?, ?, ?, ?)", record)
        if publisher.name not in known:
            connection.execute(
                """
                insert into source_order (source, rank) select $1, $2 where not exists (
                    from source_order where source = $1 and geo is null and measure is null
                )
                """,
                [publisher.name, publisher.rank],
            )


def _lay_out(connection: DuckDBPyConnection, publisher: Publisher) -> None:
    """A column that a later version adds is NULL in the rows that were loaded before."""
    for table, columns in publisher.tables.items():
        connection.execute(f"create table if not exists raw.{table} ({COMMON_COLUMNS}, {columns})")
        present = connection.table(f"raw.{table}").columns
        for column in columns.split(","):
            if column.split()[0] not in present:
                connection.execute(f"alter table raw.{table} add column {column}")


def unknown_sources(connection: DuckDBPyConnection) -> list[str]:
    """A warning for each name in `source_order` that is no publisher's."""
    names = [publisher.name for publisher in publishers()]
    ranked = connection.execute("select distinct source from source_order order by all").fetchall()
    return [
        f"source_order names the source '{source}', which is none of {', '.join(names)}"
        for (source,) in ranked
        if source not in names
    ]
