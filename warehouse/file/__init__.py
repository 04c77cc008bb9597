"""Opening the warehouse. Every write is all-or-nothing, and readers never stand in its way."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import format
from cohortcast.warehouse.file.connections import connect_writer, open_warehouse, require_file
from cohortcast.warehouse.file.disk import require_free_space
from cohortcast.warehouse.file.draft import (
    DRAFT_NAME,
    Draft,
    clear_leftovers,
    new_file,
    replacement,
    sole_writer,
)
from cohortcast.warehouse.file.locks import BusyError
from cohortcast.warehouse.file.manner import prefers_in_place

__all__ = ["drafting", "reading", "require_free_space", "writing"]


@contextmanager
def reading(path: Path, *, allow_older: bool = False) -> Iterator[DuckDBPyConnection]:
    """A read-only connection."""
    path = _locate(path)
    clear_leftovers(path)
    with open_warehouse(path, allow_older=allow_older) as connection:
        yield connection


@contextmanager
def writing(
    path: Path, create: bool = False, *, allow_older: bool = False
) -> Iterator[DuckDBPyConnection]:
    """A connection inside one transaction, which commits if the block ends without an error.

    It writes to a copy that then takes the file's name, so that readers can come and go. If the
    user prefers, and no reader has the file open, it writes in place.
    """
    path = _locate(path)
    if not create:
        require_file(path)
    with sole_writer(path) as scratch:
        if in_place := _open_if_free(path, scratch, allow_older):
            with _transaction(in_place):
                yield in_place
        else:
            # Under the file's own name, by which a user's SQL may call the database.
            name = path.name if path.suffix == ".duckdb" else DRAFT_NAME
            draft = Draft(scratch / name, has_final_name=name == path.name)
            with (
                _drafted(path, draft, allow_older=allow_older),
                _transaction(draft.connect()) as connection,
            ):
                yield connection


@contextmanager
def drafting(path: Path, *, copy: bool = True) -> Iterator[Draft]:
    """A copy of the warehouse, or a new one, that takes its place if the block ends well.

    This is for work that does not fit in one transaction. The copy may be of an older format.
    """
    path = _locate(path)
    with (
        sole_writer(path) as scratch,
        _drafted(path, Draft(scratch / DRAFT_NAME), copy=copy) as draft,
    ):
        yield draft


def _drafted(
    path: Path, draft: Draft, *, copy: bool = True, allow_older: bool = True
) -> AbstractContextManager[Draft]:
    if not path.exists():
        return new_file(path, draft)
    return replacement(path, draft, copy=copy, allow_older=allow_older)


def _open_if_free(path: Path, scratch: Path, allow_older: bool) -> DuckDBPyConnection | None:
    if not path.exists() or not prefers_in_place(path):
        return None
    # Merely opening a file for writing can change it, so it is checked first.
    open_warehouse(path, allow_older=allow_older).close()
    try:
        return connect_writer(path, scratch)
    except BusyError:
        return None


@contextmanager
def _transaction(connection: DuckDBPyConnection) -> Iterator[DuckDBPyConnection]:
    with connection:  # Closing it rolls back what is not committed.
        connection.begin()
        yield connection
        connection.commit()


def _locate(path: Path) -> Path:
    """The real path, so that replacing the file leaves a symbolic link to it alone."""
    path = Path(path).expanduser().resolve()
    if path.is_dir():
        raise UserError(f"{path} is a folder. Give --db a file, such as {path / 'my.duckdb'}.")
    if not path.parent.is_dir():
        raise UserError(f"There is no folder {path.parent}. Create it, or give --db another file.")
    name = path.name.lstrip(".").partition(".")[0].lower()
    if name in format.SCHEMAS:
        raise UserError(
            f"A warehouse cannot be called {path.name}: DuckDB would mistake it for the schema "
            f"'{name}' inside it. Give the file another name."
        )
    return path
