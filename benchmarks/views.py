"""Time and peak memory of `select * from VIEW limit 100`, which a BI tool sends on a click.

python benchmarks/views.py WAREHOUSE AREA [--stored "--model muns-2015"] [--client PYTHON]

Every view and table of schema main is measured with one stored run of 10,000 trajectories, and
again with ten. Each query has a new process with DuckDB's default settings. Its time includes
opening the file and planning, and is compared with that of `cohortcast simulate AREA`.
WAREHOUSE has no runs. It is copied, not changed, and the copy grows to 6 GB.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import duckdb

from cohortcast.warehouse.file.runs import run_tables

RUNS, MOST_TIME, MOST_MB = 10, 0.2, 500

# VmHWM is the process's own peak, whereas getrusage would start from that of its parent.
CLIENT = """
import duckdb, json, re, sys, time
start = time.perf_counter()
with duckdb.connect(sys.argv[1], read_only=True) as connection:
    rows = connection.execute(f'select * from "{sys.argv[2]}" limit 100').fetchall()
    seconds = time.perf_counter() - start
peak_kb = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print("\\n" + json.dumps([seconds, int(peak_kb) / 1e3, len(rows)]))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    rows: int


def simulate(warehouse: Path, *arguments: str) -> float:
    """Seconds to store the run `scenario_0`."""
    command = [sys.executable, "-m", "cohortcast", "simulate", *arguments, "--run", "scenario_0"]
    start = time.perf_counter()
    subprocess.run([*command, "--db", warehouse], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def multiply(warehouse: Path, runs: int) -> None:
    """Copy the rows of `scenario_0` until there are so many runs, stored as `simulate` would."""
    with duckdb.connect(warehouse) as connection:
        connection.execute("set enable_progress_bar = false")
        connection.execute("set disabled_compression_methods = 'alp,alprd,rle,fsst'")
        for number in range(1, runs):
            for table in run_tables(connection):
                connection.execute(
                    f"insert into sim.{table} select * replace ('scenario_{number}' as run) "
                    f"from sim.{table} where run = 'scenario_0'"
                )


def measure(warehouse: Path, client: str, rounds: int) -> dict[str, Cost]:
    """The best of some rounds. Each has all views, so that a busy spell cannot hit only one."""
    with duckdb.connect(warehouse, read_only=True) as connection:
        views = [name for (name,) in connection.execute("show tables").fetchall()]
    costs: dict[str, Cost] = {}
    for view in views * rounds:
        printed = subprocess.check_output([client, "-c", CLIENT, warehouse, view])
        cost = Cost(*json.loads(printed.splitlines()[-1]))
        costs[view] = min(cost, costs.get(view, cost))
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("area")
    parser.add_argument("--stored", default="", help="options of `simulate` for the stored runs")
    parser.add_argument("--client", default=sys.executable, help="a Python with another DuckDB")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, options.warehouse.name)
        unit = min(
            simulate(Path(shutil.copy(options.warehouse, copy)), options.area)
            for _ in range(options.rounds)
        )
        if options.stored:
            shutil.copy(options.warehouse, copy)
            simulate(copy, options.area, *shlex.split(options.stored))
        alone = measure(copy, options.client, options.rounds)
        multiply(copy, RUNS)
        crowded = measure(copy, options.client, options.rounds)

    print(f"simulation: {unit:.2f} s; targets: {MOST_TIME} x simulation and {MOST_MB} MB")
    print(f"{'':30}{'one run':>27}{f'{RUNS} runs':>27}")
    print(f"{'':30}{'   rows  seconds  x sim  MB' * 2}")
    for view in sorted(alone, key=lambda view: -crowded[view].seconds):
        costs = (alone[view], crowded[view])
        figures = "".join(
            f"{rows:7}{seconds:8.2f}{seconds / unit:6.2f}{megabytes:6.0f}"
            for seconds, megabytes, rows in costs
        )
        is_met = all(
            cost.seconds <= MOST_TIME * unit and cost.megabytes <= MOST_MB for cost in costs
        )
        print(f"{view:30}{figures}{'' if is_met else '  missed'}")


if __name__ == "__main__":
    main()
