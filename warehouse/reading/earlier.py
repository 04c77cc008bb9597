"""Earlier loads of the same content, and putting a new reading in their place."""

from typing import NamedTuple

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.publishers import publishers
from cohortcast.warehouse.reading.base import Reading

OUTDATED = "reader=outdated"  # what a migration adds to `assumed` when readers were corrected


class Load(NamedTuple):
    file_id: int
    sheet: str
    assumed: str
    contents: str

    @property
    def is_outdated(self) -> bool:
        return self.assumed.endswith(OUTDATED)

    @property
    def was_told_nothing(self) -> bool:
        return self.assumed in ("", OUTDATED)

    def stands_for(self, reading: Reading) -> bool:
        """An option that was given once need not be given again."""
        if self.is_outdated:
            return reading.is_guess and not self.was_told_nothing
        return reading.is_guess or {*reading.assumed.split("; ")} <= {"", *self.assumed.split("; ")}


def loads_of(connection: DuckDBPyConnection, checksum: str) -> list[Load]:
    sql = "select file_id, sheet, assumed, contents from raw.files where checksum = ? order by 1"
    return [Load(*row) for row in connection.execute(sql, [checksum]).fetchall()]


def count_outdated(connection: DuckDBPyConnection) -> int:
    sql = "select file_id from raw.files where ends_with(assumed, ?)"
    return len(connection.execute(sql, [OUTDATED]).fetchall())


def areas_of(connection: DuckDBPyConnection, file_id: int) -> set[str]:
    sql = " union ".join(f"select area from raw.{table} where file_id = $1" for table in _tables())
    return {area for (area,) in connection.execute(sql, [file_id]).fetchall()}


def remove(connection: DuckDBPyConnection, file_id: int) -> None:
    for table in (*_tables(), "files"):
        connection.execute(f"delete from raw.{table} where file_id = ?", [file_id])


def take_the_place(connection: DuckDBPyConnection, new: int, old: int) -> None:
    """With the old load's number and time, so that corrections loaded since still go before it."""
    connection.execute(
        "update raw.files set loaded_at = (select loaded_at from raw.files where file_id = ?) "
        "where file_id = ?",
        [old, new],
    )
    remove(connection, old)
    for table in (*_tables(), "files"):
        connection.execute(f"update raw.{table} set file_id = ? where file_id = ?", [old, new])


def _tables() -> list[str]:
    return sorted({table for publisher in publishers() for table in publisher.tables})
