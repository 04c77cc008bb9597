"""Slow queries that run while the rest of the report is built."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast.warehouse.file.frames import fetch

Aside = Callable[[str, Mapping[str, object]], Future[pl.DataFrame]]


@contextmanager
def queries_aside(connection: DuckDBPyConnection) -> Iterator[Aside]:
    """They run one at a time, to bound the memory. Leaving the block abandons them."""
    queries: list[Future[pl.DataFrame]] = []

    def submit(sql: str, values: Mapping[str, object]) -> Future[pl.DataFrame]:
        queries.append(thread.submit(fetch, cursor, sql, values))
        return queries[-1]

    with connection.cursor() as cursor, ThreadPoolExecutor(1) as thread:
        try:
            yield submit
        finally:
            thread.shutdown(wait=False, cancel_futures=True)
            while not all(query.done() for query in queries):
                cursor.interrupt()  # DuckDB forgets one that comes before the query executes.
                time.sleep(0.01)
