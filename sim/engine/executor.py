"""Running tasks in order on local threads or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from cohortcast import __version__
from cohortcast.warehouse.errors import UserError

Item = TypeVar("Item")
Result = TypeVar("Result")
Futures = Generator[Future[Result], None, None]

# Each thread holds about 150 MB of arrays, and one writer keeps up with only a few of them.
MOST_THREADS = 4
AHEAD_PER_THREAD = 2
CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60


@dataclass(frozen=True)
class Executor:
    submit: Callable[..., Any]
    ahead: int  # tasks that are submitted beyond the one whose result is in use

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Results in order. The work starts at once, and keeps only a little ahead of their use."""
        return _results(self.futures(task, items))

    def futures(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Futures[Result]:
        """As `map`, for a caller that goes on past a task that fails."""
        later = (self.submit(task, item) for item in items)
        return _in_turn(deque(islice(later, self.ahead)), later)


def _in_turn(pending: deque[Future[Result]], later: Iterator[Future[Result]]) -> Futures[Result]:
    try:
        while pending:
            pending.extend(islice(later, 1))
            yield pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def _results(futures: Futures[Result]) -> Iterator[Result]:
    with closing(futures):
        for future in futures:
            yield future.result()


@contextmanager
def threads(count: int, ahead: int | None = None) -> Iterator[Executor]:
    """Tasks run in the caller's context, so their messages are in the caller's notation."""
    with ThreadPoolExecutor(count) as pool:

        def submit(task: Callable[[Item], Result], item: Item) -> Future[Result]:
            return pool.submit(copy_context().run, task, item)

        yield Executor(submit, ahead or AHEAD_PER_THREAD * count)


@contextmanager
def open_executor(scheduler: str | None = None) -> Iterator[Executor]:
    """BLAS is held to one thread: the blocks use the cores, and its sums then never vary."""
    workers = threads(_thread_count()) if scheduler is None else _cluster(scheduler)
    with threadpool_limits(1), workers as executor:
        yield executor


def _thread_count() -> int:
    if wanted := os.environ.get("COHORTCAST_THREADS"):
        if not wanted.isdecimal() or not int(wanted):
            raise UserError(f"COHORTCAST_THREADS must be a positive number, not {wanted!r}.")
        return int(wanted)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise UserError(
            "A cluster needs Dask. Install cohortcast with its extra `cluster`, here and on "
            "every worker."
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
            submit = partial(client.submit, _on_worker, __version__, pure=False)
            yield Executor(submit, AHEAD_PER_THREAD * sum(client.nthreads().values()))
        except (dask.KilledWorker, dask.client.FutureCancelledError, TimeoutError) as error:
            raise UserError(
                f"The cluster at {address} did not finish the work: {error} Check that its "
                "workers run and have this version of cohortcast."
            ) from None


def _on_worker(version: str, task: Callable[[Item], Result], item: Item) -> Result:
    if version != __version__:
        raise UserError(f"A worker has cohortcast {__version__}; install {version} on it.")
    threadpool_limits(1)
    return task(item)
