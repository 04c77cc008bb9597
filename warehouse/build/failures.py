"""What a user is shown of a data test that fails."""

from collections.abc import Mapping, Sequence

_SHOWN_ROWS = 3

Rows = Sequence[Mapping[str, str]]


def first_rows_sql(test: str) -> str:
    return f"select columns(*)::varchar from (from ({test}\n) order by all limit {_SHOWN_ROWS})"


def own_words(rows: Rows) -> str | None:
    """A test whose only column is `message` speaks for itself."""
    return _text([row["message"] for row in rows]) if list(rows[0]) == ["message"] else None


def described(headline: str, rows: Rows) -> str:
    cells = (", ".join(f"{name}={value}" for name, value in row.items()) for row in rows)
    return own_words(rows) or _text([" ".join(headline.split()), *cells])


def _text(lines: Sequence[str]) -> str:
    return "\n    ".join(lines)
