"""cohortcast as a real process for the fault tests, with options that arrange the fault."""

import argparse
import pkgutil
import resource
import signal
import sys
from pathlib import Path

from cohortcast.cli import app, main
from cohortcast.warehouse.build import dbt
from cohortcast.warehouse.file import locks, writing
from cohortcast.warehouse.terminal import process


@app.command()
def store(db: Path, run: str, rows: int = 1000, wait: bool = False) -> None:
    """Write as `simulate` does: several tables in one transaction."""
    with writing(db) as connection:
        connection.execute("insert into sim.sources values (?, 'first')", [run])
        if wait:
            print("ready", flush=True)
            sys.stdin.readline()
        connection.execute(
            "insert into sim.indicators (run, trajectory, population, births, deaths) "
            "select ?, range, random(), random(), random() from range(?)",
            [run, rows],
        )
        connection.execute("insert into sim.sources values (?, 'last')", [run])


def arrange(options: argparse.Namespace) -> None:
    if options.project:
        dbt.PROJECT = options.project
    if options.without_dbt:
        dbt.build = lambda *_: dbt.Build([], [])
    if options.grace:
        process._GRACE_SECONDS = options.grace
    if options.file_limit:
        resource.setrlimit(resource.RLIMIT_FSIZE, (options.file_limit, options.file_limit))
    if options.die_in:
        module, name = options.die_in.split(":")
        setattr(pkgutil.resolve_name(module), name, lambda *_: signal.raise_signal(options.signal))
    locks._QUIET_SECONDS, locks._POLL_SECONDS = 0, 0.05  # No test need sit these out.
    signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs inherit "ignore".


if __name__ == "__main__":
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--project", type=Path, help="a dbt project in place of the real one")
    parser.add_argument("--without-dbt", action="store_true", help="build nothing, to save time")
    parser.add_argument("--grace", type=float, help="seconds from Ctrl-C to the forced end")
    parser.add_argument("--file-limit", type=int, help="bytes at which a file cannot grow")
    parser.add_argument("--die-in", help="module:function in which to suffer the signal")
    parser.add_argument("--signal", type=int, default=signal.SIGKILL)
    options, sys.argv[1:] = parser.parse_known_args()
    arrange(options)
    main()
