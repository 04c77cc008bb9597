"""The 36 fits of docs/methods/backtests.md against one default simulation, as whole processes.

    python benchmarks/backtest.py DATA

The backtest includes its baseline and the league table. The target is at most 6 simulations.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

AREAS = ("CZE", "DNK", "ESP", "FRA", "GBR-EW", "NLD", "NOR", "SWE", "USA")
JUMP_OFFS = [f"--jump-off={year}" for year in (1990, 1995, 2000, 2005)]
JOBS = {
    "simulate, 10,000 trajectories x 50 years": ["simulate", "NLD"],
    "backtest, 36 fits x 1,000 trajectories": ["backtest", *AREAS, *JUMP_OFFS],
}
TARGET = 6


def seconds(arguments: list[str], db: Path) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "cohortcast", *arguments, "--db", str(db)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds the folders countries and netherlands")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    times: dict[str, list[float]] = {name: [] for name in JOBS}
    with tempfile.TemporaryDirectory() as folder:
        loaded, db = Path(folder, "loaded.duckdb"), Path(folder, "timed.duckdb")
        folders = [str(arguments.data / name) for name in ("countries", "netherlands")]
        seconds(["refresh", *folders], loaded)
        for _ in range(arguments.repeats):
            for name, job in JOBS.items():
                shutil.copy(loaded, db)
                times[name].append(seconds(job, db))
    for name, own in times.items():
        print(f"{name}: {median(own):.1f} s")
    simulation, backtest = map(median, times.values())
    print(f"ratio: {backtest / simulation:.2f} (target: at most {TARGET})")


if __name__ == "__main__":
    main()
