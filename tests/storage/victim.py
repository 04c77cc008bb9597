"""A command that suffers a fault at the moment when its work would first last.

That moment is found without knowing the command: it is the first commit to a file of the folder,
or the first rename to a name in it that is not hidden. Victims are forked from one process that
has made the slow imports.
"""

import io
import multiprocessing
import os
import resource
import signal
import sys
from pathlib import Path

import duckdb

from cohortcast.cli import main
from cohortcast.warehouse.file import atomic

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["pytest", "cohortcast.cli", "cohortcast.sim.jobs.demo", "cohortcast.sim.jobs.value"]
)


class Victim:
    """`fault` is "full disk", or it stops "before" or "after" that moment to await a signal."""

    def __init__(self, args: list[object], folder: Path, fault: str) -> None:
        self._pipe, theirs = _FORKS.Pipe()
        self._process = _FORKS.Process(
            target=_suffer, args=(list(map(str, args)), folder, fault, dict(os.environ), theirs)
        )
        self._process.start()
        theirs.close()

    def has_stopped(self) -> bool:
        return self._pipe.recv() is None

    def send(self, stop: signal.Signals) -> None:
        os.kill(self._process.pid, stop)

    def wait(self) -> int:
        self._process.join()
        return self._process.exitcode

    def complaints(self) -> str:
        return self._pipe.recv()

    def __enter__(self) -> "Victim":
        return self

    def __exit__(self, *_) -> None:
        self._process.kill()
        self._process.join()


def _suffer(args, folder, fault, environment, pipe) -> None:
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if fault == "full disk":
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    else:
        _stop_at_lasting_steps(folder, fault, pipe)
    sys.stdout = sys.stderr = said = io.StringIO()
    try:
        main(args)
    finally:
        pipe.send(said.getvalue())


def _stop_at_lasting_steps(folder, fault, pipe) -> None:
    def is_shown(path) -> bool:
        path = Path(path).resolve()
        return path.is_relative_to(folder) and "/." not in f"/{path.relative_to(folder)}"

    def stop_if(moment: str) -> None:
        if fault == moment:
            pipe.send(None)
            pipe.recv()

    def watch(owner, name: str, target_of) -> None:
        step = getattr(owner, name)

        def watched(*args, **kwargs):
            if not is_shown(target_of(*args)):
                return step(*args, **kwargs)
            stop_if("before")
            step(*args, **kwargs)
            return stop_if("after")

        setattr(owner, name, watched)

    def file_of(connection) -> str:
        sql = "select path from duckdb_databases() where database_name = current_database()"
        return connection.execute(sql).fetchone()[0] or "/"

    watch(duckdb.DuckDBPyConnection, "commit", file_of)
    for owner, name in [(os, "replace"), (os, "rename"), (atomic, "_swap_folders")]:
        watch(owner, name, lambda _, target: target)
