"""Messages for the errors that any command can meet, and that are not our bugs."""

import duckdb

from cohortcast.warehouse.file import disk


def explain(error: Exception) -> str | None:
    """The cause and the remedy, or None for an error that deserves its traceback."""
    cause = str(error).partition("\n")[0]
    if disk.is_full(error):
        return f"The disk ran out of space. {cause}\nMake room, also for temporary files."
    if isinstance(error, duckdb.CatalogException):
        return (
            f"The warehouse lacks something that this command needs. {cause}\n"
            "`cohortcast refresh` rebuilds the tables and views."
        )
    if isinstance(error, duckdb.OutOfMemoryException):
        return f"DuckDB ran out of memory. {cause}\nAsk for less at a time."
    if isinstance(error, duckdb.Error) and "Corrupt database file" in str(error):
        return f"The warehouse is damaged. {cause}\nRestore it from a backup."
    return None
