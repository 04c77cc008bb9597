"""Time and peak memory of whole processes for actuaries, against the floor.

python benchmarks/actuarial.py WAREHOUSE

WAREHOUSE holds England and Wales. It is copied, not changed. The members are made up.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from floor import floor_seconds

ALONE = "simulate GBR-EW --only mortality --replace --run"
CASES = {
    "M7, 5,000 trajectories": f"{ALONE} m7 --model m7 --trajectories 5000",
    "100,000 members": "value base 100000.csv --rate 0.03 --replace",
    "1,000,000 members": "value base 1000000.csv --rate 0.03 --replace",
}
# A child's peak memory starts from its parent's, so a small process starts the measured one.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1e3)
"""


def members(count: int) -> pl.DataFrame:
    """Aged 21 to 100, each with a pension of their own, and half of them with a partner."""
    rng = np.random.default_rng(1)
    return pl.DataFrame(
        {
            "id": np.arange(count),
            "sex": rng.choice(["female", "male"], count),
            "birth_year": rng.integers(1921, 2001, count),
            "pension": rng.lognormal(9, 0.8, count).round(2),
            "start_age": rng.choice([65, 67], count),
            "indexation": rng.choice([0, 0.01, 0.02], count),
            "partner_share": rng.choice([0, 0.6], count),
        }
    )


def measure(folder: str, arguments: str) -> tuple[float, float, float]:
    """Seconds, CPU seconds and peak MB."""
    command = [sys.executable, "-m", "cohortcast", *arguments.split()]
    start = time.perf_counter()
    used = subprocess.check_output([sys.executable, "-S", "-c", LAUNCHER, *command], cwd=folder)
    cpu, peak = map(float, used.split())
    return time.perf_counter() - start, cpu, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("--rounds", type=int, default=3, help="of which the best counts")
    options = parser.parse_args()
    floors, results = [], {case: [] for case in CASES}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(options.warehouse, Path(folder, "cohortcast.duckdb"))
        for count in (100_000, 1_000_000):
            members(count).write_csv(Path(folder, f"{count}.csv"))
        measure(folder, f"{ALONE} base")
        for _ in range(options.rounds):
            cpu = time.process_time()
            floors.append((floor_seconds(repeats=1), time.process_time() - cpu))
            for case, arguments in CASES.items():
                results[case].append(measure(folder, arguments))
    floor, floor_cpu = np.min(floors, axis=0)
    print(f"floor: {floor:.2f} s, {floor_cpu:.2f} s of CPU")
    print(f"{'':24}seconds  x floor  CPU x floor  peak MB")
    for case, rounds in results.items():
        seconds, cpu, peak = np.min(rounds, axis=0)
        print(f"{case:24}{seconds:7.1f}{seconds / floor:9.2f}{cpu / floor_cpu:13.2f}{peak:9,.0f}")


if __name__ == "__main__":
    main()
