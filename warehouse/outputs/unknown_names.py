"""Names in an analyst's SQL that match nothing, and would give an empty table without a word."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count

import duckdb
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.file.sql import literal
from cohortcast.warehouse.wording import suggestion

_KNOWN = {
    "run": "select run from sim.runs",
    "geo": "select geo from areas union select geo from sim.runs",
    "policy": "select policy from policies",
    "model": "select model from sim.runs union select model from backtest.fits",
    "portfolio": "select portfolio from portfolios",
    "sex": "values ('female'), ('male'), ('all')",
    # Some views have indicators of their own, which stand as texts in their definitions.
    "indicator": r"""
        select indicator from observed_indicators
        union select unnest(regexp_extract_all(sql, '\x27(\w+)\x27', 1)) from duckdb_views()
        where not internal and contains(sql, 'indicator')
    """,
}
_TEXT = r"'(?:[^']|'')*'"
_COMPARISON = re.compile(
    rf"\b({'|'.join(_KNOWN)})\b\"?\s*(?:=\s*({_TEXT})|in\s*\(((?:\s*{_TEXT}\s*,?)+)\))|{_TEXT}",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(rf"{_TEXT}|--.*|\?|\$(\w+)")
MOST_NAMED = 12


def unknown_names(connection: DuckDBPyConnection, sql: str, parameters: object) -> Iterator[str]:
    """A sentence for each text that such a column is compared with, and never holds."""
    for column, one, several in dict.fromkeys(_COMPARISON.findall(_spelt_out(sql, parameters))):
        if not column:
            continue
        with suppress(duckdb.CatalogException):  # the views are not built yet
            rows = connection.execute(_KNOWN[column.lower()]).fetchall()
            known = sorted(name for (name,) in rows)
            for text in re.findall(_TEXT, one or several):
                if (name := text[1:-1].replace("''", "'")) not in known:
                    yield f"There is no {column.lower()} {name!r}.{_likely(name, known)}"


def _spelt_out(sql: str, parameters: object) -> str:
    """`sql` with its parameters' texts in their places. It is only searched, and never run."""
    if isinstance(parameters, Mapping):
        named = {str(name): value for name, value in parameters.items()}
    elif isinstance(parameters, Sequence):
        named = {str(number): value for number, value in enumerate(parameters, 1)}
    else:
        return sql
    numbers = map(str, count(1))

    def spelt(match: re.Match[str]) -> str:
        value = named.get(next(numbers) if match[0] == "?" else match[1])
        if isinstance(value, list | tuple) and all(isinstance(one, str) for one in value):
            return f"({', '.join(map(literal, value))})"
        return literal(value) if isinstance(value, str) else match[0]

    return _PLACEHOLDER.sub(spelt, sql)


def _likely(name: str, known: list[str]) -> str:
    if (code := known_area(name)) in known:
        return f" Did you mean {code!r}?"
    listed = f" There are: {', '.join(known)}." if 0 < len(known) <= MOST_NAMED else ""
    return suggestion(name, known) or listed
