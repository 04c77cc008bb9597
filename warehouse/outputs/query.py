"""Running an analyst's SQL."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation, Statement

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import disk, reading, writing
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.outputs.unknown_names import unknown_names
from cohortcast.warehouse.policies.constraints import explain_refusal
from cohortcast.warehouse.policies.slips import watching_policies

log = logging.getLogger(__name__)

_NO_EXTENSIONS = (
    "`query` neither installs nor loads extensions, and so never reaches the network. "
    "Open the file in DuckDB's own client for that."
)
_ONE_TRANSACTION = (
    "Leave out BEGIN, COMMIT and ROLLBACK: `query` runs all statements in one transaction."
)
_REFUSED = {"LOAD": _NO_EXTENSIONS, "EXTENSION": _NO_EXTENSIONS, "TRANSACTION": _ONE_TRANSACTION}
_WRITES_OTHER_FILES = {"COPY", "COPY_DATABASE", "EXPORT"}
_CHANGES_ROWS = {"INSERT", "UPDATE", "DELETE", "MERGE_INTO"}


@dataclass
class Answer:
    connection: DuckDBPyConnection
    rows: DuckDBPyRelation | None = None  # Of the last statement, if it gives any.
    changed_rows: int | None = None  # By all statements, if any of them changes rows.


@contextmanager
def run_query(
    db: Path, sql: str, parameters: object = None, *, write: bool = False
) -> Iterator[Answer]:
    """Run one or more statements. With `write`, they are committed when the block ends well.

    The `parameters` are those of the last statement.
    """
    try:
        with (writing if write else reading)(db, allow_older=True) as connection:
            statements = connection.extract_statements(sql)
            _check(statements, write=write)
            if write:  # What can be asked must also fit when it is stored.
                connection.execute("reset memory_limit; reset threads")
            _keep_offline(connection)
            if not write:  # what is being written may bring its own names
                for sentence in unknown_names(connection, sql, parameters):
                    log.warning("Warning: %s", sentence)
            answer = Answer(connection)
            with watching_policies(connection, sql if write else ""):
                for statement in statements:
                    if answer.rows is not None:  # A relation runs only when it is asked to.
                        next(answer.rows.iter_rows(), None)
                    _execute(statement, parameters if statement is statements[-1] else None, answer)
            yield answer
    except duckdb.Error as error:
        if disk.is_full(error):
            raise disk.full_disk_error(Path("the result")) from None
        raise UserError(_explain(error, write=write)) from None


def _check(statements: list[Statement], *, write: bool) -> None:
    if not statements:
        raise UserError('There is no SQL to run. Try: cohortcast query "show tables"')
    for kind in map(_kind, statements):
        if kind in _REFUSED:
            raise UserError(_REFUSED[kind])
        if kind in _WRITES_OTHER_FILES and not write:
            raise UserError(_needs_write())


def _needs_write() -> str:
    return (
        f"This SQL would write, and `query` is read-only. Add {option('write', True)} to allow it."
    )


def _kind(statement: Statement) -> str:
    try:
        return statement.type.name
    except ValueError:  # Python's client has no name for UPDATE EXTENSIONS and its like.
        raise UserError(f"`query` does not run this statement: {statement.query.strip()}") from None


def _keep_offline(connection: DuckDBPyConnection) -> None:
    """Every connection starts with extensions off. This stops a statement turning them on."""
    if connection.execute("select current_setting('lock_configuration')").fetchone() == (False,):
        connection.execute(
            "set allowed_configs = ['memory_limit', 'threads', 'TimeZone'];"
            "set lock_configuration = true"
        )


def _execute(statement: Statement, parameters: object, answer: Answer) -> None:
    connection, sql = answer.connection, _without_ending(statement.query)
    if _kind(statement) not in _CHANGES_ROWS:
        answer.rows = connection.sql(sql, params=parameters)
        return
    if _has_returning(sql):
        answer.rows = connection.sql(sql, params=parameters)
        count = len(answer.rows)
    else:
        answer.rows, [(count,)] = None, connection.execute(sql, parameters).fetchall()
    answer.changed_rows = (answer.changed_rows or 0) + count


def _has_returning(sql: str) -> bool:
    return _find_token(sql, duckdb.token_type.keyword, b"returning") is not None


def _without_ending(sql: str) -> str:
    """Cut the semicolon and any comment after it, which would break the relation built on top."""
    return sql.encode()[: _find_token(sql, duckdb.token_type.operator, b";")].decode()


def _find_token(sql: str, kind: duckdb.token_type, token: bytes) -> int | None:
    """The first byte of `token`, wherever it is not part of a name, a string or a comment."""
    text = sql.encode().lower()
    starts = (start for start, found in duckdb.tokenize(sql) if found == kind)
    return next((start for start in starts if text.startswith(token, start)), None)


def _explain(error: duckdb.Error, *, write: bool) -> str:
    message = explain_refusal(error) or str(error)
    if "read-only mode" in message and not write:
        return _needs_write()
    if "extension" in message and ("INSTALL" in message or "requires the extension" in message):
        return f"{message.splitlines()[0]}\n{_NO_EXTENSIONS}"
    return f"{message}\nNothing was changed." if write else message
